using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Comparison;

internal enum ShiftKind
{
    Rows,
    Arms,
    Type,
    Blanks,
    Levels,
    Values,

    /// <summary>The arm in which a column was higher is now the one in which it is lower.</summary>
    Reversal,
}

/// <param name="Column">Empty for the rows as a whole.</param>
internal sealed record DataShift(ShiftKind Kind, string Column, string Note);

/// <summary>
/// Finds the changes in a study's data that look more like a broken export than like new patients. A change must be
/// large, and beyond what two independent samples would show. docs/schedules.md has the rules and how often they err.
/// </summary>
internal static class DataShifts
{
    public const double LargeShare = 0.1;

    private const double LargeLossOfRows = 0.05;
    private const int FewestRowsLost = 10;

    public static IReadOnlyList<DataShift> Between(StudyResults before, StudyResults after)
    {
        var shifts = Loss("The rows", before.Rows, after.Rows);
        var sameTreatment = before.Treatment == after.Treatment;
        var sameArms = sameTreatment && before.Arms.SequenceEqual(after.Arms);
        if (sameTreatment && !before.Arms.ToHashSet().SetEquals(after.Arms))
        {
            var note = $"The arms are {Labels.List(after.Arms)}; they were {Labels.List(before.Arms)}.";
            shifts.Add(new DataShift(ShiftKind.Arms, after.Treatment, note));
        }

        if (!HasProfile(before) || !HasProfile(after))
            return shifts;
        var columns = Matching
            .ByKey(before.Profile!.Columns, after.Profile!.Columns, column => column.Name)
            .FindAll(pair => pair is (not null, not null));

        // Bonferroni's bound for about four looks at each column, by the normal tail's exp(-z^2 / 2).
        var z = Math.Sqrt(2 * Math.Log(4 * (columns.Count + 1) / 0.05));
        shifts.AddRange(LeftOut(before, after, z));
        if (sameArms)
            shifts.AddRange(ArmSizes(before, after, z).Take(1));
        var rules = new ColumnShifts(before, after, z, sameArms);
        shifts.AddRange(columns.Select(pair => rules.First(pair.Before!, pair.After!)).OfType<DataShift>());
        return shifts;
    }

    /// <summary>All that can be said where two studies take different rows of their files.</summary>
    public static IReadOnlyList<DataShift> OfFiles(StudyResults before, StudyResults after)
    {
        static long Read(StudyResults run) =>
            run.Flow is [{ Rows: { } rows }, ..] ? rows : run.Rows + (run.Profile?.LeftOut ?? 0);

        return Loss("The file's rows", Read(before), Read(after));
    }

    public static bool HasProfile(StudyResults results) =>
        results.Rows > 0 && results.Profile?.ArmRows.Count == results.Arms.Count;

    private static List<DataShift> Loss(string rows, long before, long after) =>
        before - after >= Math.Max(LargeLossOfRows * before, FewestRowsLost)
            ? [new(ShiftKind.Rows, "", $"{rows} fell from {NumberText.Whole(before)} to {NumberText.Whole(after)}.")]
            : [];

    private static IEnumerable<DataShift> LeftOut(StudyResults before, StudyResults after, double z)
    {
        static Share Of(StudyResults run) =>
            Share.Rounded(run.Profile!.LeftOut, run.Rows + run.Profile.LeftOut, run.Profile.RoundedTo);

        var was = Of(before);
        var now = Of(after);
        if (was.DistanceTo(now) >= LargeShare && was.ZTo(now) >= z)
            yield return new DataShift(ShiftKind.Rows, "", $"{now.Text} of the rows are left out; {was.Text} were.");
    }

    private static IEnumerable<DataShift> ArmSizes(StudyResults before, StudyResults after, double z)
    {
        static Share Of(StudyResults run, int arm) =>
            Share.Rounded(run.Profile!.ArmRows[arm], run.Rows, run.Profile.RoundedTo);

        return from arm in Enumerable.Range(0, after.Arms.Count)
            let was = Of(before, arm)
            let now = Of(after, arm)
            where was.ZTo(now) >= z && (was.DistanceTo(now) >= LargeShare || now.Most <= was.Least / 2)
            select new DataShift(
                ShiftKind.Arms,
                after.Treatment,
                $"Arm {after.Arms[arm]} has {now.Text} of the rows; it had {was.Text}."
            );
    }
}
