using System.IO.Compression;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Tables;
using ParquetSharp;
using static CounterfactualDensity.Data.Tests.AwkwardText;

namespace CounterfactualDensity.Data.Tests;

/// <summary>However the work is divided, a file is read or refused as it is a row at a time on one thread.</summary>
public sealed class ThreadTests : IDisposable
{
    private static readonly ReadingPace RowByRow = new(Threads: 1, PieceBytes: 0);
    private static readonly ReadingPace[] Paces = [new(1, 1), new(3, 200), new(2, 3000), new(2)];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Awkward_text_is_read_or_refused_alike_in_pieces_of_any_size()
    {
        var refused = 0;
        for (var seed = 0; seed < 250; seed++)
        {
            var random = new Random(seed);
            File.WriteAllBytes(_folder["data"], RandomText(random, ",,;\t"[seed % 4], isFaulty: seed % 3 == 0));
            var options = new ReadOptions
            {
                Missing = seed % 2 == 0 ? ["-99", "<0.5"] : [],
                Encoding = seed % 25 == 0 ? "utf-8" : null,
            };

            refused += AssertAlike(_folder["data"], options).StartsWith("data", StringComparison.Ordinal) ? 1 : 0;
        }

        Assert.InRange(refused, 30, 120);
    }

    [Fact]
    public void Parts_and_compressed_text_are_too()
    {
        for (var part = 0; part < 4; part++)
        {
            Directory.CreateDirectory(_folder[$"parts/site={part % 2}"]);
            using var file = File.Create(_folder[$"parts/site={part % 2}/part-{part}.csv.gz"]);
            using var packed = new GZipStream(file, CompressionLevel.Fastest);
            packed.Write(RandomText(new Random(part), ',', isFaulty: false));
        }

        Assert.Contains("line 2 of site=1/part-3.csv.gz", AssertAlike(_folder["parts"], new(), "site"));
    }

    [Fact]
    public void A_fault_beyond_the_first_windows_has_its_line()
    {
        var rows = Reading.Repeat($"{new string('w', 1000)},\"a\r\nb\",1\r\n\r\n", 20_000);
        var path = _folder.Write("data", $"a,b,c\r\n{rows}1,2\r\n{rows[..5000]}");

        Assert.StartsWith("data, line 60002: this row has 2 fields", Outcome(path, new(), new(2), ["c"]));
    }

    [Fact]
    public void Every_row_of_several_windows_keeps_its_place()
    {
        const int Rows = 70_000;
        var lines = Enumerable.Range(0, Rows).Select(row => $"{new string('w', row % 1000)},{row}\n");
        var request = new TableRequest(["b"], _ => [new("b", ColumnReading.Number)], RowChoice.All) { Pace = new(3) };

        using var table = TableReader.Read(
            _folder.Write("data", "a,b\n" + string.Concat(lines)),
            new(),
            request,
            default
        );

        Assert.Equal(Enumerable.Range(0, Rows).Select(row => (double)row), table.Columns[0].Load());
    }

    [Fact]
    public void The_columns_of_Parquet_are_read_alike()
    {
        const int Rows = 1500;
        var random = new Random(1);
        var cells = Array.ConvertAll(Header, _ => random.GetItems<int?>([0, 0, 0, 0, 0, 0, 0, 1, -99], 2 * Rows));
        cells[3][2000] = null;
        using (var writer = new ParquetFileWriter(_folder["data"], [.. Header.Select(name => new Column<int?>(name))]))
        {
            for (var start = 0; start < 2 * Rows; start += Rows)
            {
                using var group = writer.AppendRowGroup();
                foreach (var column in cells)
                {
                    using var values = group.NextColumn().LogicalWriter<int?>();
                    values.WriteBatch(column, start, Rows);
                }
            }

            writer.Close();
        }

        var read = AssertAlike(_folder["data"], new() { Missing = ["-99"] });

        var shown = cells.Select(column => string.Join(' ', column.Select(cell => cell is 0 or 1 ? $"{cell}" : "_")));
        Assert.StartsWith(string.Join(" | ", shown.Skip(1)), read);
    }

    private static string AssertAlike(string path, ReadOptions options, params string[] more)
    {
        string[] names = [.. Header[1..], .. more];
        var expected = Outcome(path, options, RowByRow, names);
        Assert.All(Paces, pace => Assert.Equal(expected, Outcome(path, options, pace, names)));
        return expected;
    }

    private static string Outcome(string path, ReadOptions options, ReadingPace pace, string[] names)
    {
        var columns = Array.ConvertAll(names, name => new ColumnRequest(name, ColumnReading.Category));
        var request = new TableRequest(names, _ => columns, RowChoice.All) { Pace = pace };
        try
        {
            using var table = TableReader.Read(path, options, request, CancellationToken.None);
            return string.Join(
                '\n',
                Reading.Show(table),
                string.Join(' ', table.Columns.Select(column => (column.Blanks, column.HasBlankedLimit))),
                string.Join(' ', Enumerable.Range(0, table.Rows).Select(table.Locate)),
                table.Detected
            );
        }
        catch (InputException error)
        {
            return error.Message;
        }
    }
}
