using System.Globalization;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Wording;
using static System.FormattableString;

namespace CounterfactualDensity.Reporting.Comparison;

/// <summary>
/// A comparison in words. The text holds users' names as they are, so the caller escapes it for its medium.
/// </summary>
internal static class ComparisonText
{
    public static string Summary(StudyComparison comparison)
    {
        if (comparison.NothingChanged)
            return "Nothing changed.";
        var before = comparison.RowsBefore;
        var after = comparison.RowsAfter;
        List<string> parts =
        [
            before == after
                ? Invariant($"{after:N0} rows, as before")
                : Invariant($"{after:N0} rows ({after - before:+#,0;-#,0})"),
            Count(comparison.Estimates.Count(change => change.Kind == ChangeKind.Moved), "estimate") + " moved",
        ];
        Add(comparison.Estimates.Count(change => change.NowSignificant is not null), "conclusion", "changed");
        Add(comparison.Estimates.Count(change => change.Kind != ChangeKind.Moved), "estimate", "came or went");
        Add(comparison.Analyses.Count(change => change.StatusBefore is null), "analysis", "came");
        Add(comparison.Analyses.Count(change => change.StatusAfter is null), "analysis", "went");
        Add(Newly(ResultStatus.Suppressed), "analysis", "newly suppressed");
        Add(Newly(ResultStatus.Failed), "analysis", "newly failed");
        // Beside a caution about the data, "0 new cautions" would contradict it.
        if (comparison.NewCautions.Count > 0 || !comparison.DataCaution)
            parts.Add(Count(comparison.NewCautions.Count, "new caution"));
        var lead = comparison.Inputs is { } inputs ? InputText.Lead(inputs) : [];
        return string.Join(' ', lead.Append(string.Join("; ", parts) + "."));

        int Newly(ResultStatus status) =>
            comparison.Analyses.Count(change => change.StatusAfter == status && change.StatusBefore != status);

        void Add(int count, string noun, string verb)
        {
            if (count > 0)
                parts.Add($"{Count(count, noun)} {verb}");
        }
    }

    /// <summary>The headings that have something under them, each with its lines.</summary>
    public static IEnumerable<(string Heading, IReadOnlyList<string> Lines)> Sections(StudyComparison comparison)
    {
        var inputs = comparison.Inputs;
        (string Heading, IReadOnlyList<string> Lines)[] sections =
        [
            .. inputs is null ? [] : InputText.Sections(inputs),
            ("Estimates", [.. comparison.Estimates.Select(Line)]),
            ("New cautions", [.. comparison.NewCautions.Select(Line)]),
            ("Cleared cautions", [.. comparison.ClearedCautions.Select(Line)]),
            ("Analyses", [.. comparison.Analyses.Select(Line)]),
            ("Scales and models", comparison.Settings),
            ("New notices", comparison.NewNotices),
        ];
        return sections.Where(section => section.Lines.Count > 0);
    }

    public static string Remainder(StudyComparison comparison) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"Not listed: {Count(comparison.Drifted, "estimate")} that changed by less than "
                + $"{comparison.Threshold} standard errors, and {comparison.Unchanged} that did not change."
        );

    public static string Describe(EstimateName name) =>
        $"{name.Outcome}, {name.Subgroup}, {Describe(name.Estimand, name.Term, name.Arm, name.Reference)}";

    public static string Describe(string what, string term, string arm, string reference) =>
        what.Replace('_', ' ')
        + (term == "" ? "" : " " + term)
        + (
            arm == "" ? ""
            : reference == "" ? $", arm {arm}"
            : $", {arm} vs {reference}"
        );

    public static string Count(int count, string noun) =>
        Labels.Count(count, noun, noun == "analysis" ? "analyses" : noun + "s");

    private static string Line(EstimateChange change)
    {
        var what = change.Kind switch
        {
            ChangeKind.Suppressed => "now suppressed",
            ChangeKind.Came => change.After is null ? "no longer suppressed" : "new, " + Value(change.After),
            ChangeKind.Went => "no longer estimated; was " + Value(change.Before!),
            _ => $"{Value(change.Before!)} -> {Value(change.After!)}",
        };
        return $"{Describe(change.Name)}: {what}"
            + (change.Shift is { } shift ? Invariant($"; {shift:+0.0;-0.0} SE") : "")
            + change.NowSignificant switch
            {
                true => "; now significant",
                false => "; no longer significant",
                null => "",
            }
            + (change.Rescaled ? "; on a different scale" : "");
    }

    private static string Line(Caution caution) =>
        $"{caution.Outcome}, {caution.Subgroup}, {caution.Subject}" + (caution.Note == "" ? "" : ": " + caution.Note);

    private static string Line(AnalysisChange change)
    {
        string[] parts =
        [
            (change.StatusBefore, change.StatusAfter) switch
            {
                (_, null) => "gone",
                (null, { } status) => $"new ({Labels.Status(status)})",
                ({ } before, { } after) => before == after ? "" : $"{Labels.Status(before)} -> {Labels.Status(after)}",
            },
            (change.RowsBefore, change.RowsAfter) switch
            {
                ({ } before, { } after) when before != after => Invariant($"{before:N0} -> {after:N0} rows"),
                (null, { } after) => Invariant($"{after:N0} rows"),
                _ => "",
            },
            change.StatusAfter is ResultStatus.Failed or ResultStatus.Suppressed ? change.Note : "",
        ];
        return $"{change.Outcome}, {change.Subgroup}: {string.Join("; ", parts.Where(part => part != ""))}";
    }

    private static string Value(EstimateValue value)
    {
        var row = new EstimateRow("", "", Estimands.Named(""), "", "")
        {
            Estimate = value.Estimate,
            Lower = value.Lower,
            Upper = value.Upper,
        };
        return (
            NumberText.WithInterval(row) + (value.PValue is null ? "" : " p " + NumberText.PValue(value.PValue))
        ).TrimStart();
    }
}
