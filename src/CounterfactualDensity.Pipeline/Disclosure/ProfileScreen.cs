using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>
/// Makes the profile of the data. Every count is rounded to twice the minimum, whatever its size: so a few rows look
/// like none, and a total less an exact count from elsewhere in the results does not give a withheld one.
/// </summary>
internal sealed class ProfileScreen(int minimum)
{
    private readonly int _step = minimum > 1 ? (int)Math.Min(2L * minimum, int.MaxValue) : 1;

    public DataProfile Profile(long leftOut, int[] armRows, IEnumerable<ColumnSummary> columns)
    {
        var rows = armRows.Sum();
        return new DataProfile(
            _step,
            Rounded(leftOut),
            [.. armRows.Select(own => RoundedPart(own, rows))],
            [.. columns.Select(column => Screened(column, rows))]
        );
    }

    private ProfiledColumn Screened(ColumnSummary column, int rows)
    {
        var sampled = RoundedPart(column.Sampled, Math.Min(rows, ColumnSurvey.MostSampled));

        // Each decile must stand for the minimum of rows, and for several even where there is no minimum.
        var hasLocation = 2 * ColumnSurvey.DecileSlack * column.Sampled >= Math.Max(minimum, 5);

        // In the order of the tags, since the order of the counts would tell more than their rounding.
        var levels = new SortedDictionary<string, long>(StringComparer.Ordinal);
        foreach (var level in column.Levels.Where(level => level.Rows >= minimum))
        {
            var own = column.Sampled - level.Rows < minimum ? sampled : Rounded(level.Rows);
            levels[level.Tag] = Math.Min(levels.GetValueOrDefault(level.Tag) + own, sampled);
        }

        return new ProfiledColumn(
            column.Name,
            column.Type,
            RoundedPart(column.Blanks, rows),
            sampled,
            column.IsConstant && levels.Count > 0,
            levels,
            hasLocation ? column.Deciles : [],
            hasLocation ? column.Leans : []
        );
    }

    private long Rounded(long count) => (count + _step / 2) / _step * _step;

    /// <summary>The smaller side is rounded, so that all rows but a few look like all.</summary>
    private long RoundedPart(long part, long whole) =>
        Math.Clamp(2 * part <= whole ? Rounded(part) : whole - Rounded(whole - part), 0, whole);
}
