using System.Runtime.CompilerServices;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Columns;

/// <summary>Gives each column its type, or says which cell stands in the way.</summary>
internal sealed class ColumnTyping
{
    private const string DeclareMissing = "If it means a missing value, list it under data: missing.";

    private readonly RawTable _table;
    private readonly CancellationToken _cancellation;
    private readonly Dictionary<RawColumn, ColumnProfile> _profiles = [];
    private readonly DecimalMarks _marks;
    private readonly DateColumns _dates;
    private readonly CategoryColumns _categories;

    public ColumnTyping(RawTable table, CancellationToken cancellation)
    {
        _table = table;
        _cancellation = cancellation;
        _marks = new DecimalMarks(table, Profile);
        _dates = new DateColumns(table);
        _categories = new CategoryColumns(table, _marks);
    }

    /// <summary>The settings, with what the columns typed so far have shown.</summary>
    public ReadOptions Detected() =>
        _table.Options with
        {
            Decimal = _table.Options.Decimal ?? _marks.Decimal,
            Thousands = _table.Options.Thousands ?? _marks.Thousands,
            DateOrder = _table.Options.DateOrder ?? _dates.Order,
        };

    public TableColumn Type(RawColumn column, ColumnReading reading)
    {
        _cancellation.ThrowIfCancellationRequested();
        if (reading == ColumnReading.Identifier)
            return IdentifierColumns.Of(column, _table);
        var profile = Profile(column);
        if (reading == ColumnReading.Category)
            return _categories.Declared(column, profile);
        if (profile.Numbers.Count == profile.Present || profile.Truths.Count == profile.Present)
            return Numbers(column, profile);
        if (reading == ColumnReading.Number)
            throw Stray(column, "a number", "", profile.Words, profile.Dates, profile.Truths);

        const string OrCategorical = " If the column holds codes, list it under categorical.";
        if (profile.Dates.Count == profile.Present)
            return _dates.Of(column, profile);
        if (profile.Dates.Count > profile.Present / 2)
            throw Stray(
                column,
                "a date, as most of the column is",
                OrCategorical,
                profile.Words,
                profile.Numbers,
                profile.Truths
            );
        var text = profile.Numbers.Count > profile.Present / 2 ? null : _categories.Automatic(column, profile);
        return text
            ?? throw Stray(
                column,
                "a number, as the column's other values are",
                OrCategorical,
                profile.Words,
                profile.Dates,
                profile.Truths
            );
    }

    private ColumnProfile Profile(RawColumn column)
    {
        if (_profiles.TryGetValue(column, out var profile))
            return profile;
        return _profiles[column] = ColumnProfile.Of(
            column.Cells,
            FormattedNumber.Separator(_table.Options.Thousands),
            _table.Missing
        );
    }

    private InputException Stray(RawColumn column, string expected, string advice, params Tally[] strays)
    {
        var others = strays.Sum(tally => tally.Count) - 1;
        var more =
            others == 0
                ? ""
                : $" (nor {(others == 1 ? "is 1 later cell" : $"are {DataLimits.Text(others)} later cells")})";
        return _table.Fault(
            column,
            strays.Where(tally => tally.Any).Min(tally => tally.FirstRow),
            $"this cell is not {expected}{more}. Correct it. {DeclareMissing}{advice}"
        );
    }

    private TableColumn Numbers(RawColumn column, ColumnProfile profile)
    {
        if (profile[NumberShape.Infinite] is { Any: true } infinite)
            throw _table.Fault(column, infinite.FirstRow, $"this value is infinite. Correct it. {DeclareMissing}");
        if (profile.OtherUnit.Any)
        {
            throw _table.Fault(
                column,
                profile.OtherUnit.FirstRow,
                $"this number and that on {_table.Locate(profile.Numbers.FirstRow)} "
                    + "differ in their currency or percent sign. Give the column one unit."
            );
        }

        var mark = _marks.Of(column);
        return new TableColumn(column.Name, ColumnType.Number, [], _table.Rows, values =>
            LoadNumbers(column, mark, profile.Truths.Any, values)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LoadNumbers(RawColumn column, char mark, bool areTruths, double[] values)
    {
        var missing = _table.Missing;
        for (var cell = column.Cells.Open(); cell.MoveNext(); )
        {
            var value = cell.Kind switch
            {
                CellKind.Missing => double.NaN,
                CellKind.Text => areTruths
                    ? CellText.Truth(cell.Text) ?? double.NaN
                    : NumberParser.Value(cell.Text, mark),
                _ => cell.Value + 0.0,
            };

            // A declared code in the other decimal mark is NaN already, and every NaN must have the same bits.
            values[cell.Row] = double.IsNaN(value) || (!areTruths && missing.Matches(value)) ? double.NaN : value;
        }
    }
}
