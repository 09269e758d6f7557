namespace CounterfactualDensity.Data.Tests.Statistical;

/// <summary>SAS's two compressions of a row, done greedily.</summary>
internal static class SasPacking
{
    public static byte[] RunLength(byte[] row)
    {
        var packed = new List<int>();
        for (var start = 0; start < row.Length; )
        {
            var length = RunAt(row, start);
            var special = "@ \0"u8.IndexOf(row[start]);
            if (length < 3)
            {
                while (start + length < row.Length && RunAt(row, start + length) < 3)
                    length++;
                packed.AddRange(length > 64 ? [(length - 64) / 256, (length - 64) % 256] : [0x80 + length - 1]);
                packed.AddRange(row.Skip(start).Take(length).Select(value => (int)value));
            }
            else if (special >= 0)
            {
                var command = 0x50 + 16 * special;
                packed.AddRange(
                    length > 17 ? [command + (length - 17) / 256, length - 17] : [command + 0x80 + length - 2]
                );
            }
            else
            {
                packed.AddRange(length > 18 ? [0x40 + (length - 18) / 256, length - 18] : [0xC0 + length - 3]);
                packed.Add(row[start]);
            }

            start += length;
        }

        return [.. packed.Select(value => (byte)value)];
    }

    public static byte[] Ross(byte[] row)
    {
        var items = new List<int[]>();
        for (var start = 0; start < row.Length; )
        {
            var (length, item) = RossItem(row, start);
            items.Add(item);
            start += length;
        }

        var packed = new ByteList(isBigEndian: true);
        foreach (var group in items.Chunk(16))
        {
            packed.Integers(2, group.Select((item, bit) => item.Length > 1 ? 0x8000 >> bit : 0).Sum());
            packed.Add(group.SelectMany(item => item).Select(value => (byte)value));
        }

        return packed.ToArray();
    }

    private static (int Length, int[] Item) RossItem(byte[] row, int start)
    {
        var run = RunAt(row, start);
        if (run >= 3)
            return (run, run < 19 ? [run - 3, row[start]] : [0x10 + (run - 19) % 16, (run - 19) / 16, row[start]]);
        var (length, distance) = Enumerable
            .Range(3, Math.Max(0, start - 2))
            .Select(back => (row.AsSpan(start - back, Math.Min(back, 271)).CommonPrefixLength(row.AsSpan(start)), back))
            .DefaultIfEmpty()
            .Max();
        var (high, low) = Math.DivRem(distance - 3, 16);
        return length switch
        {
            < 3 => (1, [row[start]]),
            < 16 => (length, [16 * length + low, high]),
            _ => (length, [0x20 + low, high, length - 16]),
        };
    }

    private static int RunAt(byte[] row, int start) =>
        row.AsSpan(start).IndexOfAnyExcept(row[start]) is >= 0 and var length ? length : row.Length - start;
}
