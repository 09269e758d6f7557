using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Tables;

/// <summary>Finds the rows whose number or date lies from a test's min to its max.</summary>
internal static class RangeTest
{
    public static bool[] Passes(RowTest test, RawColumn raw, ColumnTyping typing, List<string> notices)
    {
        var column = Ordered(test, raw, typing);
        var ofDates = column.Type == ColumnType.Date;
        CheckEnds(test, column);

        var min = test.Min?.Value ?? double.NegativeInfinity;
        var max = test.Max?.Value ?? double.PositiveInfinity;

        // The last day is included to its end.
        bool Holds(double value) => value >= min && (ofDates ? Math.Floor(value) : value) <= max;

        var values = column.Load();
        notices.AddRange(column.Notices);
        if (!ofDates && SuspectCodes.In(values) is var codes && Array.Exists(codes, Holds))
            notices.Add(SuspectCodes.Advice(column.Name, codes));
        return Array.ConvertAll(values, Holds);
    }

    private static TableColumn Ordered(RowTest test, RawColumn raw, ColumnTyping typing)
    {
        var column = typing.Type(raw, ColumnReading.Automatic);
        if (column.Type is ColumnType.Number or ColumnType.Date)
            return column;

        var text =
            $"{test.Subject()}: min and max need numbers or dates, and the column holds text. "
            + "List the levels to keep instead, as in [north, south].";
        if (typing.IsText(raw))
            throw new InputException(text);
        try
        {
            // Labelled codes and a few doses are categories as covariates, and still have an order.
            return typing.Type(raw, ColumnReading.Number);
        }
        catch (InputException error)
        {
            throw new InputException(text, error);
        }
    }

    private static void CheckEnds(RowTest test, TableColumn column)
    {
        var ofDates = column.Type == ColumnType.Date;
        foreach (var end in new[] { test.Min, test.Max }.OfType<RangeEnd>())
        {
            if (end.IsDate != ofDates)
            {
                throw new InputException(
                    ofDates
                        ? $"{test.Subject()}: the column holds dates, so write min and max like 2024-02-01."
                        : $"{test.Subject()}: the column holds no dates, so write min and max as numbers."
                );
            }

            // A measurement below a positive limit is still not negative.
            var isBelow = column.Limits.Lower.Any(limit => end.Value < limit && (end.Value > 0 || limit <= 0));
            if (isBelow || column.Limits.Upper.Any(limit => end.Value > limit))
            {
                throw new InputException(
                    $"{test.Subject()}: an end lies beyond a detection limit, "
                        + "so it is not known which rows pass. Move it to the limit, or inside."
                );
            }
        }
    }
}
