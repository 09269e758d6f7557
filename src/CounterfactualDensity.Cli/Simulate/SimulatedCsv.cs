using System.Globalization;
using System.Text;
using CounterfactualDensity.Simulation;

namespace CounterfactualDensity.Cli.Simulate;

/// <summary>Writes simulated rows. Their names and levels are plain words, so nothing needs quoting.</summary>
internal static class SimulatedCsv
{
    private const int WidestField = 32;

    public static void Write(Stream stream, IReadOnlyList<SimulatedColumn> columns, IEnumerable<double[]> rows)
    {
        stream.Write(Encoding.UTF8.GetBytes(string.Join(',', columns.Select(column => column.Name)) + "\n"));
        var formats = columns
            .Select(column => (column.Levels, column.Decimals, Factor: Math.Pow(10, column.Decimals)))
            .ToArray();
        var line = new byte[WidestField * columns.Count];
        foreach (var row in rows)
        {
            var length = 0;
            for (var column = 0; column < row.Length; column++)
            {
                var (levels, decimals, factor) = formats[column];
                if (!double.IsNaN(row[column]))
                {
                    length += levels is null
                        ? WriteNumber((long)Math.Round(row[column] * factor), decimals, line.AsSpan(length))
                        : Encoding.UTF8.GetBytes(levels[(int)row[column]], line.AsSpan(length));
                }

                line[length++] = (byte)(column + 1 < row.Length ? ',' : '\n');
            }

            stream.Write(line, 0, length);
        }
    }

    /// <summary>
    /// Writes digits / 10^decimals without trailing zeros. A decimal is formatted several times faster than a double.
    /// </summary>
    private static int WriteNumber(long digits, int decimals, Span<byte> target)
    {
        for (; decimals > 0 && digits % 10 == 0; decimals--)
            digits /= 10;
        var size = Math.Abs(digits);
        new decimal((int)size, (int)(size >> 32), 0, digits < 0, (byte)decimals).TryFormat(
            target,
            out var length,
            default,
            CultureInfo.InvariantCulture
        );
        return length;
    }
}
