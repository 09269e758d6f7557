namespace CounterfactualDensity.Data.Values;

/// <summary>Words whose order goes without saying.</summary>
internal static class OutcomeWords
{
    private static readonly string[] Yes = "1 true t yes y ja j oui si sim wahr vrai positive pos present".Split(' ');
    private static readonly string[] No =
        "0 false f no n nein nee nej nei non nao falsch faux negative neg absent".Split(' ');

    private static readonly string[][] Scales = Array.ConvertAll(
        [
            "none,no,absent,normal,minimal,slight,mild,moderate,moderately severe,severe,very severe,extreme,critical",
            "none,very low,low,medium,moderate,intermediate,high,very high",
            "very poor,poor,fair,good,very good,excellent",
            "never,rarely,seldom,occasionally,sometimes,often,usually,very often,always",
            "much worse,worse,same,unchanged,better,improved,much better",
            "strongly disagree,disagree,neutral,agree,strongly agree",
        ],
        scale => scale.Split(',')
    );

    /// <summary>1 for Yes and its kin, 0 for No and its kin, and otherwise null.</summary>
    public static int? YesOrNo(string text)
    {
        var word = UnicodeForm.Bare(text);
        return Yes.Contains(word) ? 1
            : No.Contains(word) ? 0
            : null;
    }

    public static bool AreYesOrNo(IEnumerable<string> texts) => texts.All(text => YesOrNo(text) is not null);

    /// <summary>The levels from lowest to highest, or null unless they are all of one usual scale.</summary>
    public static string[]? InUsualOrder(IReadOnlyList<string> levels)
    {
        var scale = Array.Find(Scales, words => levels.All(level => words.Contains(UnicodeForm.Bare(level))));
        return scale is null ? null : [.. levels.OrderBy(level => Array.IndexOf(scale, UnicodeForm.Bare(level)))];
    }
}
