using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Columns;

/// <summary>Neighbouring rows with one value. The next run may have it too.</summary>
internal readonly record struct ValueRun(double Value, int Rows);

/// <summary>One pass over a column in which a value depends on its own cell alone. Each run is read once.</summary>
/// <param name="mark">
/// For a column of numbers, its decimal mark. The short ones are then read without the function.
/// </param>
internal sealed class ValueReader(RawColumn column, Func<CellCursor, double> valueOf, char? mark = null)
{
    private interface ITarget
    {
        void Add(double value, int firstRow, int rows);
    }

    public void Load(double[] values) => Load(new RowTarget(values));

    public void Load(List<ValueRun> runs) => Load(new RunTarget(runs));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load<T>(T target)
        where T : struct, ITarget
    {
        var numbers = new NumberTaker<T>(target, Vector128.Create((byte)mark.GetValueOrDefault()), column.Missing);
        for (var cell = column.Cells.Open(); cell.MoveToNextRun(); )
        {
            target.Add(valueOf(cell), cell.Row, cell.Rows);
            if (mark is not null)
                cell.TakeShortTexts(numbers);
        }
    }

    private readonly struct NumberTaker<T>(T target, Vector128<byte> mark, MissingCodes missing) : IShortTextTaker
        where T : struct, ITarget
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool TryTake(Vector128<byte> text, int length, int firstRow, int rows)
        {
            var number = new ShortNumber(text, length, mark);
            if (!number.IsValid)
                return false;
            var value = number.Value;
            target.Add(missing.Matches(value) ? double.NaN : value, firstRow, rows);
            return true;
        }
    }

    private readonly struct RowTarget(double[] values) : ITarget
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double value, int firstRow, int rows)
        {
            values[firstRow] = value;
            for (var more = 1; more < rows; more++)
                values[firstRow + more] = value;
        }
    }

    private readonly struct RunTarget(List<ValueRun> runs) : ITarget
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double value, int firstRow, int rows) => runs.Add(new ValueRun(value, rows));
    }
}
