using System.Text;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Columns;

/// <summary>
/// Reads text that is really a quantity: numbers with a unit or a detection limit, times and durations.
/// </summary>
/// <param name="asNumbers">Types a column of plain numbers.</param>
internal sealed class QuantityColumns(RawTable table, Func<RawColumn, TableColumn> asNumbers)
{
    // Of a limit's size. It sets a covariate's value apart from a measurement at the limit itself.
    private const double Beyond = 1e-4;

    /// <summary>Whether the first cell that is text could be such a quantity. Most categories stop here.</summary>
    public static bool MayBe(RawColumn column)
    {
        for (var cell = column.Cells.Open(); cell.MoveToNextRun(); )
        {
            if (cell.Kind == CellKind.Text)
                return new MeasurementText(cell.Text).IsValid || DurationText.TryParse(cell.Text, out _);
        }

        return false;
    }

    /// <summary>Null unless every cell is such a quantity.</summary>
    /// <param name="atLimit">Whether a value beyond a limit is put at it, or else just past it.</param>
    public TableColumn? Of(RawColumn column, bool atLimit) => Measurements(column, atLimit) ?? Durations(column);

    /// <summary>Null unless every cell is a number with the same unit or none, and some are measured.</summary>
    public TableColumn? Measurements(RawColumn column, bool atLimit)
    {
        if (!AreMeasurements(column, out var unit))
            return null;

        var numbers = asNumbers(WithoutSigns(column));
        var values = new double[table.Rows];
        LoadMeasured(values);
        var limits = Limits(column, values);
        List<string> notices = [];
        if (unit.Length > 0)
        {
            CheckOneScale(column, values, unit);
            notices.Add($"Column {Names.Quote(column.Name)} is read as numbers, all in the unit {Names.Quote(unit)}.");
        }

        if (limits.Any)
        {
            var treatment = atLimit
                ? "The point mass at the limit stands for them"
                : "They rank beyond the measured values";
            notices.Add($"Column {Names.Quote(column.Name)} has values beyond a detection limit. {treatment}.");
        }

        return new TableColumn(column, ColumnType.Number, table.Rows, Load) { Limits = limits, Notices = notices };

        // A code for missing is no limit, even where it is the same number.
        void LoadMeasured(double[] loaded)
        {
            numbers.Load(loaded);
            for (var cell = column.Cells.Open(); column.Missing.HasNumbers && cell.MoveNext(); )
            {
                if (Side(cell) == 0 && column.Missing.Matches(loaded[cell.Row]))
                    loaded[cell.Row] = double.NaN;
            }
        }

        void Load(double[] loaded)
        {
            LoadMeasured(loaded);
            for (var cell = column.Cells.Open(); !atLimit && cell.MoveNext(); )
            {
                var size = loaded[cell.Row] == 0 ? Beyond : Math.Abs(loaded[cell.Row]);
                loaded[cell.Row] += Side(cell) * Beyond * size;
            }
        }
    }

    private static int Side(CellCursor cell) => cell.Kind == CellKind.Text ? MeasurementText.SideOf(cell.Text) : 0;

    private static bool AreMeasurements(RawColumn column, out string unit)
    {
        unit = "";
        byte[] last = [];
        var isAnyMeasured = false;
        for (var cell = column.Cells.Open(); cell.MoveNext(); )
        {
            isAnyMeasured |= cell.Kind != CellKind.Missing && Side(cell) == 0;
            if (cell.Kind is CellKind.Missing or CellKind.Number)
                continue;
            var measurement = new MeasurementText(cell.Text);
            if (cell.Kind == CellKind.Date || !measurement.IsValid)
                return false;
            if (measurement.Unit.IsEmpty || measurement.Unit.SequenceEqual(last))
                continue;
            last = measurement.Unit.ToArray();
            if (UnitNames.Of(Encoding.UTF8.GetString(last)) is not { } own || (unit.Length > 0 && own != unit))
                return false;
            unit = own;
        }

        return isAnyMeasured;
    }

    private static DetectionLimits Limits(RawColumn column, double[] values)
    {
        var lower = new SortedSet<double>();
        var upper = new SortedSet<double>();
        for (var cell = column.Cells.Open(); cell.MoveNext(); )
        {
            if (Side(cell) != 0 && !double.IsNaN(values[cell.Row]))
                (Side(cell) < 0 ? lower : upper).Add(values[cell.Row]);
        }

        return new DetectionLimits([.. lower], [.. upper]);
    }

    private RawColumn WithoutSigns(RawColumn column)
    {
        var plain = table.EmptyLike(column);
        for (var cell = column.Cells.Open(); cell.MoveNext(); )
        {
            if (cell.Kind == CellKind.Number)
                plain.AddNumber(cell.Value);
            else
                plain.AddText(new MeasurementText(cell.Text).Number);
        }

        return plain;
    }

    // A unit is often written only where it is not the usual one, as with 6 months among ages in years.
    private void CheckOneScale(RawColumn column, double[] values, string unit)
    {
        List<double> bare = [];
        List<double> withUnit = [];
        var firstRow = -1;
        for (var cell = column.Cells.Open(); cell.MoveNext(); )
        {
            var hasUnit = cell.Kind == CellKind.Text && !new MeasurementText(cell.Text).Unit.IsEmpty;
            if (hasUnit && firstRow < 0)
                firstRow = cell.Row;
            if (Side(cell) == 0 && !double.IsNaN(values[cell.Row]))
                (hasUnit ? withUnit : bare).Add(values[cell.Row]);
        }

        bare.Sort();
        withUnit.Sort();
        if (bare.Count == 0 || withUnit.Count == 0)
            return;
        if (!UnitNames.IsShortTime(unit) && IsCentral(bare, withUnit) && IsCentral(withUnit, bare))
            return;
        throw table.Fault(
            column,
            firstRow,
            "this number has a unit, and those without one may be in another. "
                + "Give the column one unit, and remove it from the cells."
        );

        // Whether one group's median is among the central 80% of the other.
        static bool IsCentral(List<double> own, List<double> other) =>
            own[own.Count / 2] >= other[other.Count / 10] && own[own.Count / 2] <= other[^(1 + other.Count / 10)];
    }

    private TableColumn? Durations(RawColumn column)
    {
        var twoFields = default(Tally);
        var others = default(Tally);
        var areTitres = true;
        for (var cell = column.Cells.Open(); cell.MoveToNextRun(); )
        {
            if (cell.Kind == CellKind.Missing)
                continue;
            if (cell.Kind != CellKind.Text || !DurationText.TryParse(cell.Text, out var duration))
                return null;
            (duration.HasTwoFields ? ref twoFields : ref others).Add(cell);
            areTitres &= duration.HasTwoFields && cell.Text.StartsWith("1:"u8);
        }

        if (areTitres)
            return null;

        if (twoFields.Any && others.Any)
        {
            throw table.Fault(
                column,
                twoFields.FirstRow,
                "this time could be hours and minutes, or minutes and seconds. "
                    + "Write every time of the column with all three."
            );
        }

        var reading = twoFields.Any ? "hours and minutes" : "times or durations";
        return new TableColumn(column, ColumnType.Number, table.Rows, Load)
        {
            Notices = [$"Column {Names.Quote(column.Name)} is read as {reading}, and measured in days."],
        };

        void Load(double[] days)
        {
            for (var cell = column.Cells.Open(); cell.MoveNext(); )
                days[cell.Row] = DurationText.TryParse(cell.Text, out var duration) ? duration.Days : double.NaN;
        }
    }
}
