using System.Globalization;
using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// The subgroups of one column: each row's code indexes <paramref name="Labels"/>, or is
/// <see cref="PreparedData.Nowhere"/>.
/// </summary>
internal sealed record Partition(string Column, string[] Labels, byte[] Codes)
{
    private const int MostSubgroups = 250;
    private const int FewestIdentifiers = 10;
    private const int FewestRowsInGroup = 3;

    public static Partition Of(TableColumn column, double[] values, SubgroupSpec spec)
    {
        var breaks = spec.Breaks?.ToArray();
        var levels = breaks is null ? column.Levels : Intervals(breaks);
        if (breaks is null && levels.Count <= MostSubgroups && NamesRows(values))
        {
            throw new InputException(
                $"The subgroup column '{column.Name}' looks like an identifier: "
                    + "most rows have a value of their own, or share it with one other. "
                    + "Remove it from the subgroups, group its levels, or cut a number at a few points: "
                    + $"{{column: {column.Name}, breaks: [50, 70]}}."
            );
        }

        if (levels.Count > MostSubgroups)
        {
            throw new InputException(
                $"The subgroup column '{column.Name}' makes {levels.Count} subgroups, "
                    + $"and the limit is {MostSubgroups}. "
                    + "Remove an identifier. "
                    + $"Cut a number at a few points: {{column: {column.Name}, breaks: [50, 70]}}."
            );
        }

        var codes = Array.ConvertAll(values, value =>
            double.IsNaN(value) ? PreparedData.Nowhere : (byte)(breaks is null ? value : IntervalOf(value, breaks))
        );
        return new Partition(column.Name, [.. levels.Select(level => $"{column.Name}={level}")], codes);
    }

    public int[] CountRows() => [.. Labels.Select((_, code) => Codes.AsSpan().Count((byte)code))];

    // Whatever minimum_cell is: such subgroups could compare no arms, and would only list people.
    private static bool NamesRows(double[] values)
    {
        var rows = new int[MostSubgroups];
        foreach (var value in values)
        {
            if (!double.IsNaN(value))
                rows[(int)value]++;
        }

        var inRareLevels = rows.Where(own => own < FewestRowsInGroup).Sum();
        return inRareLevels >= FewestIdentifiers && 2 * inRareLevels > rows.Sum();
    }

    private static int IntervalOf(double value, double[] breaks)
    {
        var found = Array.BinarySearch(breaks, value);
        return found >= 0 ? found + 1 : ~found;
    }

    // A break belongs to the interval above it, as in age bands.
    private static string[] Intervals(double[] breaks)
    {
        var texts = Array.ConvertAll(breaks, point => point.ToString(CultureInfo.InvariantCulture));
        return
        [
            .. texts
                .Select(text => "[" + text)
                .Prepend("(-inf")
                .Zip(texts.Append("inf"), (low, high) => $"{low},{high})"),
        ];
    }
}
