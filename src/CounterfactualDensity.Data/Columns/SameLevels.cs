using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Columns;

/// <summary>
/// Joins spellings that differ only in Unicode form or in their spaces, and words that differ only in
/// <see cref="LetterCase"/>.
/// </summary>
internal static class SameLevels
{
    /// <summary>For each spelling, the index of the one that stands for it.</summary>
    public static int[] Representatives(Spellings spellings)
    {
        var texts = spellings.Texts;
        var keys = texts.Select(UnicodeForm.Key).ToArray();
        var representatives = new int[texts.Count];
        var forms = Enumerable
            .Range(0, texts.Count)
            .GroupBy(index => keys[index], StringComparer.Ordinal)
            .Select(same => new Form(
                [.. same],
                same.OrderBy(Oddness).ThenBy(index => texts[index], StringComparer.Ordinal).First()
            ));
        foreach (var level in forms.GroupBy(form => LevelKey(form.Plainest)))
        {
            var commonest = level
                .OrderByDescending(form => form.Members.Sum(spellings.Rows))
                .ThenByDescending(form => texts[form.Plainest], StringComparer.Ordinal)
                .First();
            foreach (var member in level.SelectMany(form => form.Members))
                representatives[member] = commonest.Plainest;
        }

        return representatives;

        // The composed form with ordinary spaces is the least odd.
        int Oddness(int index) => texts[index].Length + texts[index].Count(own => own != ' ' && char.IsWhiteSpace(own));

        (bool, string) LevelKey(int index) =>
            LetterCase.ArePlainWords(texts[index]) ? (true, keys[index].ToUpperInvariant()) : (false, keys[index]);
    }

    private sealed record Form(int[] Members, int Plainest);
}
