using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Columns;

namespace CounterfactualDensity.Data.Tables;

/// <summary>What a <see cref="RowChoice"/> made of a file's rows.</summary>
/// <param name="Tested">By test: its column, as the file spells it.</param>
/// <param name="Failed">By test: the rows that fail it, of those that pass the tests before it.</param>
/// <param name="WithoutCount">The rows that pass every test and have a frequency of 0.</param>
internal sealed record ChosenRows(
    int InFile,
    string[] Tested,
    int[] Failed,
    int WithoutCount,
    IReadOnlyList<string> Notices
);

/// <summary>
/// Which of a file's rows make the table, and how often. It comes before the columns are typed, so the table is that
/// of a file with only those rows, each written out as often as it counts.
/// </summary>
/// <param name="Frequency">The column that says for how many people a row stands.</param>
/// <param name="MostRows">
/// With more, in the file or the table, it throws <see cref="InsufficientMemoryException"/>.
/// </param>
internal sealed record RowChoice(IReadOnlyList<RowTest> Tests, string? Frequency = null, int MostRows = int.MaxValue)
{
    public static RowChoice All { get; } = new([]);

    public IEnumerable<string> Columns => Tests.Select(test => test.Column).Append(Frequency).OfType<string>();

    /// <param name="table">Its last columns are <see cref="Columns"/>.</param>
    public ChosenRows Apply(RawTable table, CancellationToken cancellation)
    {
        var inFile = table.Rows;
        if (!Columns.Any())
            return new ChosenRows(inFile, [], [], 0, []);

        CheckMemory(inFile);
        var times = new int[inFile];
        Array.Fill(times, 1);
        var notices = new List<string>();
        RawColumn[] tested = [.. table.Columns.TakeLast(Columns.Count()).Take(Tests.Count)];
        var failed = ApplyTests(table, tested, times, notices, cancellation);
        var withoutCount = Frequency is null ? 0 : ApplyFrequencies(table, times, cancellation);
        return new ChosenRows(inFile, Array.ConvertAll(tested, column => column.Name), failed, withoutCount, notices);
    }

    // Each test sees the whole column, so that their order decides only which of them a row is counted under.
    private int[] ApplyTests(
        RawTable table,
        RawColumn[] columns,
        int[] times,
        List<string> notices,
        CancellationToken cancellation
    )
    {
        var typing = new ColumnTyping(table, cancellation);
        var failed = new int[Tests.Count];
        foreach (var (index, test) in Tests.Index())
        {
            var column = columns[index];
            var passes = test.Levels is null
                ? RangeTest.Passes(test, column, typing, notices)
                : LevelTest.Passes(test, column, typing, notices);
            for (var row = 0; row < times.Length; row++)
            {
                if (passes[row])
                    continue;
                failed[index] += times[row];
                times[row] = 0;
            }

            if (failed.Sum() < times.Length)
                continue;
            var rows = passes.Contains(true) ? "none of the rows that pass the tests before it" : "no row";
            throw new InputException($"{test.Subject()}: {rows} passes it, so nothing is left to analyse. Widen it.");
        }

        if (Tests.Count > 0)
            table.Repeat(times);
        return failed;
    }

    private int ApplyFrequencies(RawTable table, int[] times, CancellationToken cancellation)
    {
        var column = table.Columns[^1];
        var counts = new ColumnTyping(table, cancellation).Type(column, ColumnReading.Number).Load();
        CheckCounts(table, column, counts);
        var next = 0;
        for (var row = 0; row < times.Length; row++)
        {
            if (times[row] > 0)
                times[row] = (int)counts[next++];
        }

        table.Repeat(times);
        return counts.AsSpan().Count(0.0);
    }

    private void CheckCounts(RawTable table, RawColumn column, double[] counts)
    {
        var bad = Array.FindIndex(counts, count => count < 0 || !double.IsInteger(count));
        if (bad >= 0)
        {
            var problem =
                double.IsNaN(counts[bad]) ? "is missing. Give every row a count, or 0 to leave it out."
                : counts[bad] < 0 ? "is negative. Give every row a count, or 0 to leave it out."
                : "is not a whole number. If the column holds sampling weights, remove kind: frequency.";
            throw table.Fault(column, bad, $"this frequency {problem}");
        }

        var people = counts.Sum();
        var subject = $"The frequencies in column {Names.Quote(column.Name)}";
        if (people == 0)
            throw new InputException($"{subject} are all 0, so no row is left to analyse.");
        if (people > DataLimits.Rows)
        {
            throw new InputException(
                $"{subject} add up to more than {DataLimits.Text(DataLimits.Rows)} people, which is the limit. "
                    + "If they scale a sample up to a population, they are sampling weights: remove kind: frequency."
            );
        }

        CheckMemory((int)people);
    }

    private void CheckMemory(int rows)
    {
        if (rows > MostRows)
            throw new InsufficientMemoryException();
    }
}
