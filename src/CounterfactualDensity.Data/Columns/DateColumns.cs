using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Columns;

/// <summary>Turns columns of dates into days since 1970.</summary>
internal sealed class DateColumns(RawTable table)
{
    private bool _hasReadDayFirst;
    private bool _hasReadMonthFirst;

    /// <summary>dmy or mdy; null where no column needed an order, or columns differ.</summary>
    public string? Order =>
        _hasReadDayFirst == _hasReadMonthFirst ? null
        : _hasReadDayFirst ? "dmy"
        : "mdy";

    public TableColumn Of(RawColumn column, ColumnProfile profile)
    {
        if (profile.ImpossibleDates.Any)
        {
            throw table.Fault(
                column,
                profile.ImpossibleDates.FirstRow,
                "the calendar has no such date. Correct it. If it means a missing value, "
                    + "list it under data: missing_in. If the column holds codes, list it under categorical."
            );
        }

        if (profile.ShortYears.Any && table.Options.EarliestYear is null)
        {
            throw table.Fault(
                column,
                profile.ShortYears.FirstRow,
                "the year has two digits. Under data, set earliest_year to the first year "
                    + "that it could mean, such as 1930. If the year comes first, write it in full."
            );
        }

        var isMonthFirst = IsMonthFirst(column, profile);
        _hasReadDayFirst |= profile.DayFirst.Any;
        _hasReadMonthFirst |= profile.MonthFirst.Any;
        return new TableColumn(column, ColumnType.Date, table.Rows, days => Load(column, isMonthFirst, days));
    }

    private bool IsMonthFirst(RawColumn column, ColumnProfile profile)
    {
        var set = table.Options.DateOrder;
        if (set is null && profile.EitherOrder.Any && !profile.DayFirst.Any && !profile.MonthFirst.Any)
        {
            throw table.Fault(
                column,
                profile.EitherOrder.FirstRow,
                "either the day or the month could come first, and no date in the column settles which. "
                    + "Under data, set date_order: dmy or date_order: mdy."
            );
        }

        var isMonthFirst = set is null ? profile.MonthFirst.Count > profile.DayFirst.Count : set == "mdy";
        var (agreeing, contrary) = isMonthFirst
            ? (profile.MonthFirst, profile.DayFirst)
            : (profile.DayFirst, profile.MonthFirst);
        if (!contrary.Any)
            return isMonthFirst;
        var source = set is null ? table.Locate(agreeing.FirstRow) : "date_order";
        throw table.Fault(
            column,
            contrary.FirstRow,
            $"this date has the {(isMonthFirst ? "day" : "month")} first, unlike {source}. "
                + "Write the column's dates in one way."
        );
    }

    private void Load(RawColumn column, bool isMonthFirst, double[] days)
    {
        for (var cell = column.Cells.Open(); cell.MoveNext(); )
        {
            days[cell.Row] = cell.Kind switch
            {
                CellKind.Date => cell.Value,
                CellKind.Text when DateText.TryParse(cell.Text, out var date) => date.Days(
                    isMonthFirst,
                    table.Options.EarliestYear ?? 0
                ),
                _ => double.NaN,
            };
        }
    }
}
