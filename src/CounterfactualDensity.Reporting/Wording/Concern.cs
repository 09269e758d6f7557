using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Wording;

/// <summary>A reason to doubt an analysis, or for a gap in it.</summary>
/// <param name="Subjects">The estimates that it speaks of; empty for the whole analysis.</param>
internal sealed record Concern(ResultStatus Status, string Text, List<string> Subjects)
{
    /// <summary>Each reason once, although it is repeated in the note of every estimate that it reaches.</summary>
    public static IReadOnlyList<Concern> Of(AnalysisResult analysis, OutcomeKind kind = OutcomeKind.Amount)
    {
        var concerns = new List<Concern>();
        foreach (var check in analysis.Diagnostics.Where(check => check.Status == ResultStatus.Caution))
            Add(concerns, check.Status, check.Note, null);
        Add(concerns, analysis.Status, analysis.Note, null);
        foreach (var model in analysis.Models.Where(model => model.Chosen))
            Add(concerns, model.Status, model.Note, "model of arm " + model.Arm);
        foreach (var row in analysis.Estimates.Where(row => row.Status != ResultStatus.Ok && !IsAboutCandidate(row)))
        {
            if (!kind.Repeats(row))
                Add(concerns, row.Status, row.Note, Subject(row, kind));
        }

        return concerns;
    }

    /// <summary>The text, after the first few subjects.</summary>
    public string Describe() =>
        Subjects.Count switch
        {
            0 => Text,
            <= 3 => $"{Labels.Sentence(Subjects[0][..1])}{string.Join("; ", Subjects)[1..]}: {Text}",
            _ => $"{Labels.Sentence(Subjects[0][..1])}{Subjects[0][1..]} "
                + $"and {Subjects.Count - 1} other estimates: {Text}",
        };

    /// <summary>A candidate that failed or lost is no reason to doubt the one that was chosen.</summary>
    private static bool IsAboutCandidate(EstimateRow row) => row.Estimand.Role == EstimandRole.CandidateScore;

    private static string Subject(EstimateRow row, OutcomeKind kind) =>
        Labels.Quantity(row, kind)
        + (
            row.Reference.Length > 0 ? $", {row.Arm} vs {row.Reference}"
            : row.Arm.Length > 0 ? ", arm " + row.Arm
            : ""
        );

    private static void Add(List<Concern> concerns, ResultStatus status, string note, string? subject)
    {
        if (status == ResultStatus.Ok)
            return;
        foreach (var known in concerns)
        {
            if (!note.Contains(known.Text, StringComparison.Ordinal))
                continue;
            note = note.Replace(known.Text, "", StringComparison.Ordinal);
            if (subject is not null && known.Subjects.Count > 0)
                known.Subjects.Add(subject);
        }

        note = note.Trim(' ', ';');
        if (note.Length > 0)
            concerns.Add(new Concern(status, note, subject is null ? [] : [subject]));
    }
}
