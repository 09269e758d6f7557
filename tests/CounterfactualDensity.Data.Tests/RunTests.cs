using System.Globalization;
using System.Text;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Tests;

/// <summary>Equal neighbours are stored once. The twin is a plain list of the cells.</summary>
public sealed class RunTests
{
    [Fact]
    public void A_store_gives_back_each_cell_as_often_as_it_counts()
    {
        string[] texts = ["0", "1", "", "-2.5", "12345678901234567", new('7', 249), new('8', 250), new('9', 300)];
        for (var seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            using var spill = new SpillFile();
            var column = new RawColumn("x", 0, new CellStore(spill, 280), new MissingCodes([]));
            var written = new List<string>();
            for (var piece = 0; piece < 10; piece++)
                AddPiece(column, random.GetItems(texts, random.Next(12)), written, random);
            var times = written.ConvertAll(_ => seed % 2 == 0 ? 1 : random.Next(3));
            if (seed % 2 == 1)
                column.Repeat([.. Enumerable.Range(0, times.Count + 1).Select(cell => times.Take(cell).Sum())]);
            string[] expected = [.. written.Zip(times, Enumerable.Repeat).SelectMany(same => same)];

            var read = new List<string>();
            for (var cell = column.Cells.Open(); cell.MoveNext(); )
                read.Insert(cell.Row, Encoding.UTF8.GetString(cell.Text));
            var reader = new ValueReader(column, cell => Number(Encoding.UTF8.GetString(cell.Text)), '.');
            var values = new double[expected.Length];
            var runs = new List<ValueRun>();
            reader.Load(values);
            reader.Load(runs);

            Assert.Equal(expected, read);
            Assert.Equal(expected.Count(text => text.Length == 0), column.Absences.Blanks);
            Assert.Equal(expected.Select(Number), values);
            Assert.Equal(values, runs.SelectMany(run => Enumerable.Repeat(run.Value, run.Rows)));
        }
    }

    [Theory]
    [InlineData("0", "1", ",")]
    [InlineData("", "1", "\t")]
    [InlineData("\"No\"", "\"Yes\"", ",")]
    [InlineData("0.0", "2.5", ";")]
    public void A_rare_code_costs_by_the_rows_that_have_it(string usual, string rare, string delimiter)
    {
        const int Rows = 20_000;
        var lines = Enumerable
            .Range(0, Rows)
            .Select(row => Enumerable.Range(0, 12).Select(code => row % 100 == code ? rare : usual).Prepend($"{row}"))
            .Prepend(Enumerable.Range(0, 13).Select(code => $"c{code}"));
        var bytes = Encoding.UTF8.GetBytes(string.Join('\n', lines.Select(cells => string.Join(delimiter, cells))));
        var runs = new List<ValueRun>();

        Assert.True(Reading.Use(bytes, "c5", null, table => table.Columns[0].TryLoad(runs)));

        Assert.InRange(runs.Count, 2 * Rows / 100, 4 * Rows / 100);
        Assert.Equal(Rows / 100, runs.Where(run => !run.Value.Equals(runs[0].Value)).Sum(run => run.Rows));
    }

    private static double Number(string text) =>
        text.Length == 0 ? double.NaN : double.Parse(text, CultureInfo.InvariantCulture);

    private static void AddPiece(RawColumn column, string[] texts, List<string> written, Random random)
    {
        var target = random.Next(2) == 0 ? column : column.Draft();
        foreach (var text in texts)
        {
            var rows = random.Next(1, 5);
            var bytes = Encoding.UTF8.GetBytes(text + new string('1', 20));
            target.AddText(bytes, 0, text.Length);
            if (target == column)
                target.AddToRows(bytes.AsSpan(0, text.Length), rows - 1);
            else
                target.RepeatLast(rows - 1);
            written.AddRange(Enumerable.Repeat(text, rows));
        }

        if (target != column)
            column.TakeFrom(target);
    }
}
