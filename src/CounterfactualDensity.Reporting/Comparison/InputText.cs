using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Comparison;

/// <summary>What differs in two runs' inputs, in words.</summary>
internal static class InputText
{
    public const string ShiftsHeading = "Large shifts in the data";

    /// <summary>The sentences that lead a summary. They name no column, level or key's value.</summary>
    public static IEnumerable<string> Lead(InputChanges inputs)
    {
        if (inputs.Shifts.Count > 0)
            yield return $"Caution: {ComparisonText.Count(inputs.Shifts.Count, "large shift")} in the data. "
                + "Check the export before you read the estimates.";
        (bool? Changed, string Name)[] parts =
        [
            (inputs.StudyChanged, "the study"),
            (inputs.DataChanged, "the data"),
            (inputs.VersionChanged, "the version of cfdensity"),
        ];
        var changed = parts.Where(part => part.Changed == true).Select(part => part.Name).ToList();
        if (changed.Count > 0)
            yield return Labels.Sentence(Labels.List(changed))
                + (inputs.DataChanged == false ? " changed, and the data did not." : " changed.");
        if (inputs.Study.Any(StudyChanges.DescribesOtherPeople))
            yield return "The two runs describe different people, so their estimates are not of the same quantity.";
    }

    private static IReadOnlyList<string> Shifts(InputChanges inputs) =>
        [.. inputs.Shifts.Select(shift => shift.Column == "" ? shift.Note : $"{shift.Column}: {shift.Note}")];

    public static IEnumerable<(string Heading, IReadOnlyList<string> Lines)> Sections(InputChanges inputs) =>
        [
            (ShiftsHeading, Shifts(inputs)),
            ("Changes to the study", [.. inputs.Study.Select(change => $"{change.Key}: {change.Note}")]),
            ("Changes to cfdensity", inputs.Versions),
            ("Not compared", inputs.NotCompared),
        ];
}
