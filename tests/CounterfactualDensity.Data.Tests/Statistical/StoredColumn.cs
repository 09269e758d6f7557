using System.Text;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Formats.Statistical;

namespace CounterfactualDensity.Data.Tests.Statistical;

/// <summary>A column as its reader left it, before typing.</summary>
/// <param name="Cells">Each a double, a <see cref="Day"/>, a string, or null if missing.</param>
/// <param name="Labels">As code=label, in order.</param>
internal sealed record StoredColumn(string Name, List<object?> Cells, List<string> Labels)
{
    private const int DaysToYear10000 = 2_932_896;

    public static List<StoredColumn> Read(string path, ReadOptions? options = null)
    {
        using var table = new RawTable(Path.GetFileName(path), options ?? new ReadOptions(), wanted: null);
        using var file = DataFile.Open(path);
        var format = StatisticalFormat.Of(new BinaryReader(file).ReadBytes(256), table.File)
            ?? throw new InputException("It is of another format.");
        StatisticalFormat.Read(format, path, table, CancellationToken.None);
        var columns = table.Columns.Select(Of).ToList();
        Assert.All(columns, column => Assert.Equal(table.Rows, column.Cells.Count));
        return columns;
    }

    public static List<StoredColumn> Read(byte[] bytes, ReadOptions? options = null)
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder["data"], bytes);
        return Read(folder["data"], options);
    }

    /// <summary>Numbers must be the same, but for a relative tolerance. Dates may differ by 10 microseconds.</summary>
    public static void AssertSame(List<StoredColumn> expected, List<StoredColumn> actual, double tolerance = 0)
    {
        Assert.Equal(expected.Select(column => column.Name), actual.Select(column => column.Name));
        foreach (var (right, read) in expected.Zip(actual))
        {
            Assert.Equal(right.Labels, read.Labels);
            Assert.Equal(right.Cells.Count, read.Cells.Count);
            foreach (var (row, (first, second)) in right.Cells.Zip(read.Cells).Index())
                Assert.True(IsSame(first, second, tolerance), $"{read.Name}, row {row + 1}: {second}, not {first}.");
        }
    }

    private static bool IsSame(object? expected, object? actual, double tolerance) =>
        (expected, actual) switch
        {
            (float single, double number) => single == (float)number,
            (double first, double second) => first == second || Math.Abs(first - second) <= tolerance * Math.Abs(first),
            (Day first, Day second) => Math.Abs(first.Since1970 - second.Since1970) < 1e-5 / 86_400,
            (Day { Since1970: > DaysToYear10000 } far, double days) => far.Since1970 == days,
            _ => Equals(expected, actual),
        };

    private static StoredColumn Of(RawColumn column)
    {
        var cells = new List<object?>();
        for (var cell = column.Cells.Open(); cell.MoveNext(); )
        {
            cells.Add(
                cell.Kind switch
                {
                    CellKind.Number => cell.Value,
                    CellKind.Date => new Day(cell.Value),
                    CellKind.Text => Encoding.UTF8.GetString(cell.Text),
                    _ => null,
                }
            );
        }

        var labels = column.ValueLabels?.Select(label => $"{label.Key}={label.Value}") ?? [];
        return new StoredColumn(column.Name, cells, [.. labels.Order(StringComparer.Ordinal)]);
    }
}

internal readonly record struct Day(double Since1970);
