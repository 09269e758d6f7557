using System.IO.Hashing;
using System.Numerics;
using System.Text;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Columns;

/// <summary>
/// Numbers a column's distinct values by first appearance. There may be millions, so only a 128-bit hash of each is
/// kept.
/// </summary>
internal static class IdentifierColumns
{
    public static TableColumn Of(RawColumn column, RawTable table) =>
        new(column, ColumnType.Identifier, table.Rows, numbers => Load(column, table, numbers));

    private static void Load(RawColumn column, RawTable table, double[] numbers)
    {
        var hashes = GC.AllocateUninitializedArray<UInt128>(table.Rows);

        // Open addressing: a slot holds 1 + an identifier's number. A dictionary would take twice the memory.
        var slots = new int[BitOperations.RoundUpToPowerOf2((uint)(table.Rows + table.Rows / 2 + 1))];
        var count = 0;
        for (var cell = column.Cells.Open(); cell.MoveNext(); )
        {
            numbers[cell.Row] = double.NaN;
            if (cell.Kind == CellKind.Missing)
                continue;
            var text =
                cell.Kind == CellKind.Text
                    ? WithoutZeroFraction(cell.Text)
                    : Encoding.UTF8.GetBytes(NumberParser.Canonical(cell.Value));
            if (column.Missing.Matches(text))
                continue;
            if (cell.Kind == CellKind.Text && IsRounded(text))
                throw table.Fault(
                    column,
                    cell.Row,
                    "a spreadsheet has rounded this identifier to the form 1.23457E+11, "
                        + "which makes different ones equal. Export the column as text."
                );

            var hash = XxHash128.HashToUInt128(text);
            var slot = (int)hash & (slots.Length - 1);
            while (slots[slot] != 0 && hashes[slots[slot] - 1] != hash)
                slot = (slot + 1) & (slots.Length - 1);
            if (slots[slot] == 0)
            {
                hashes[count] = hash;
                slots[slot] = ++count;
            }

            numbers[cell.Row] = slots[slot] - 1;
        }
    }

    /// <summary>Excel saves a number of twelve digits or more to CSV as it shows it, with six at most.</summary>
    private static bool IsRounded(ReadOnlySpan<byte> text) =>
        text
            is [
                >= (byte)'1'
                and <= (byte)'9',
                (byte)'.'
                or (byte)',',
                .. { Length: <= 5 },
                (byte)'E',
                (byte)'+',
                >= (byte)'1',
                _,
            ];

    /// <summary>17.0 is 17, but 1.1 and 1.10 stay two identifiers, as do 7 and 007.</summary>
    private static ReadOnlySpan<byte> WithoutZeroFraction(ReadOnlySpan<byte> text) =>
        text is [_, .., (byte)'.' or (byte)',', (byte)'0']
        && !text[1..^2].ContainsAnyExceptInRange((byte)'0', (byte)'9')
        && text[0] <= '9'
            ? text[..^2]
            : text;
}
