using System.Globalization;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Comparison;

/// <summary>The rules of <see cref="DataShifts"/> for one column. Both runs must have a profile.</summary>
/// <param name="z">The standard errors from which a difference is not chance.</param>
internal sealed class ColumnShifts(StudyResults before, StudyResults after, double z, bool sameArms)
{
    private const double LargeChangeOfLevel = 0.2;
    private const double LargeChangeOfRank = 0.3;
    private const double LargeSpreadRatio = 1.5;

    /// <summary>New rows may be unlike the old, as in a date of entry, and can move any share by this much.</summary>
    private readonly double _newRows = Math.Max(0, 1 - (double)before.Rows / after.Rows);

    /// <summary>One fault trips several rules, so only the most telling is given.</summary>
    public DataShift? First(ProfiledColumn old, ProfiledColumn now)
    {
        DataShift? As(ShiftKind kind, string? note) => note is null ? null : new DataShift(kind, now.Name, note);

        return As(ShiftKind.Blanks, Blanks(old, now))
            ?? As(ShiftKind.Type, Type(old, now))
            ?? As(ShiftKind.Values, now.IsConstant ? null : Values(old, now))
            ?? As(ShiftKind.Levels, Levels(old, now))
            ?? As(ShiftKind.Reversal, Reversal(old, now));
    }

    // Whether text is a category or an identifier depends on the number of rows, and a blank column has no type.
    private static string? Type(ProfiledColumn old, ProfiledColumn now)
    {
        static string Kind(ProfiledColumn column) => column.Type is "number" or "date" ? column.Type + "s" : "text";
        static bool IsBlank(ProfiledColumn column) => column.Sampled == 0 && column.Type != "identifier";

        return Kind(old) == Kind(now) || IsBlank(old) || IsBlank(now)
            ? null
            : $"It is read as {Kind(now)}; it was read as {Kind(old)}.";
    }

    private static Share ShareOf(string tag, ProfiledColumn column, int step)
    {
        if (column.Levels.TryGetValue(tag, out var rows))
            return Share.Rounded(rows, column.Sampled, column.IsConstant ? 1 : step);
        var unlisted =
            column.IsConstant ? 0
            : column.Levels.Count >= ColumnSurvey.MostLevels ? column.Levels.Values.Min() + step / 2
            : Math.Max(ColumnSurvey.FewestRowsInLevel, step / 2);
        return Share.AtMost(unlisted, column.Sampled);
    }

    /// <summary>About the largest share of the rows by which <paramref name="high"/> lies above the other.</summary>
    private static double RankGap(IReadOnlyList<double> low, IReadOnlyList<double> high) =>
        high.Select((value, decile) => low.Count(other => other < value) - 1 - decile).Max() / 10.0;

    /// <summary>Whether the middle 40% of one spans far more than the middle 80% of the other.</summary>
    private static bool IsWider(IReadOnlyList<double> wide, IReadOnlyList<double> narrow) =>
        narrow[8] > narrow[0] && wide[6] - wide[2] > LargeSpreadRatio * (narrow[8] - narrow[0]);

    private static string Range(ProfiledColumn column)
    {
        string Text(double value) =>
            column.Type == "date" && value is > -700_000 and < 2_900_000
                ? DateTime.UnixEpoch.AddDays(value).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)
                : value.ToString(CultureInfo.InvariantCulture);

        return $"{Text(column.Deciles[0])} to {Text(column.Deciles[8])}";
    }

    private string? Blanks(ProfiledColumn old, ProfiledColumn now)
    {
        var was = Share.Rounded(old.Blanks, before.Rows, before.Profile!.RoundedTo);
        var share = Share.Rounded(now.Blanks, after.Rows, after.Profile!.RoundedTo);
        return was.DistanceTo(share) >= DataShifts.LargeShare && was.ZTo(share) >= z
            ? $"It is blank in {share.Text} of the rows; it was in {was.Text}."
            : null;
    }

    private string? Values(ProfiledColumn old, ProfiledColumn now)
    {
        if (old.Deciles.Count != 9 || now.Deciles.Count != 9)
            return null;
        var noise = z / 2 * Math.Sqrt(1.0 / old.Sampled + 1.0 / now.Sampled) + ColumnSurvey.DecileSlack;
        var growth = _newRows + 3 * ColumnSurvey.DecileSlack;
        var gap = Math.Max(RankGap(old.Deciles, now.Deciles), RankGap(now.Deciles, old.Deciles));
        var hasMoved = gap >= Math.Max(LargeChangeOfRank, Math.Max(noise, growth));

        // New rows alone can reach the middle 40% once they are a sixth of all, but then lie on one side of it.
        var hasSpread = IsWider(now.Deciles, old.Deciles) && !MayBeGrowth(old.Deciles, now.Deciles);
        return hasMoved || hasSpread || IsWider(old.Deciles, now.Deciles)
            ? $"Most of its values are from about {Range(now)}; they were from {Range(old)}."
            : null;
    }

    private bool MayBeGrowth(IReadOnlyList<double> old, IReadOnlyList<double> now) =>
        _newRows > 1.0 / 6 && (now[2] >= old[0] || now[6] <= old[8]);

    private string? Levels(ProfiledColumn old, ProfiledColumn now)
    {
        if (old.Sampled == 0 || now.Sampled == 0)
            return null;
        var changes =
            from tag in old.Levels.Keys.Union(now.Levels.Keys)
            let was = ShareOf(tag, old, before.Profile!.RoundedTo)
            let share = ShareOf(tag, now, after.Profile!.RoundedTo)
            let isHalved = share.Most <= was.Least * (1 - _newRows) / 2
            let hasMoved = was.DistanceTo(share) >= Math.Max(LargeChangeOfLevel, _newRows + DataShifts.LargeShare)
            where was.ZTo(share) >= z && (isHalved || hasMoved)
            orderby isHalved descending, was.DistanceTo(share) descending
            select $"A value that {was.Text} of the rows had is now in {share.Text}. It may have been recoded.";
        var largest = changes.FirstOrDefault();
        return largest is not null && now.IsConstant && !old.IsConstant ? "It has only one value now." : largest;
    }

    private string? Reversal(ProfiledColumn old, ProfiledColumn now)
    {
        var notes =
            from arm in old.Leans.Zip(now.Leans, after.Arms)
            where sameArms && arm.First > 0 && arm.Second < 0
            select $"It was higher in arm {arm.Third} than in the rest, and is now lower. "
                + "The arms, or its own codes, may be swapped.";
        return notes.FirstOrDefault();
    }
}
