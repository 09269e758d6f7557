using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Cells;

/// <summary>What a format's reader fills: the cells of the wanted columns, and where each row came from.</summary>
/// <param name="wanted">Null takes every column that has a name of its own.</param>
internal sealed class RawTable(string file, ReadOptions options, IReadOnlyList<string>? wanted) : IDisposable
{
    private const int BytesOfOpenBlocks = 16 << 20;

    private readonly SpillFile _spill = new();

    // Pairs of a row and its line, for each row that is not on the line after the last.
    private CellStore? _jumps;
    private long _nextLine = -1;
    private int[] _asText = [];
    private int[]? _rowsBefore;

    /// <summary>The file's name, for messages.</summary>
    public string File => file;

    public IReadOnlyList<string> Wanted => wanted ?? [];

    /// <summary>Gives the names that are wanted once the header is known, where patterns depend on it.</summary>
    public Func<IReadOnlyList<string>, IReadOnlyList<string>>? WantedOf { get; init; }

    public ReadingPace Pace { get; init; } = new();

    /// <summary>Null unless the table is to hold only some of the rows.</summary>
    public DataShare? Share { get; init; }

    public SpillFile Spill => _spill;

    /// <summary>The settings given, to which the format's reader adds what it detects.</summary>
    public ReadOptions Options { get; set; } = options;

    public MissingCodes Missing { get; } = new(options.Missing);

    public IReadOnlyList<string> Header { get; private set; } = [];

    /// <summary>One for each name wanted. A column that is wanted twice is the same object twice.</summary>
    public IReadOnlyList<RawColumn> Columns { get; private set; } = [];

    /// <summary>
    /// The first rows of a text file, unwanted columns included, as evidence of how it writes numbers.
    /// </summary>
    public IReadOnlyList<string[]> Sample { get; set; } = [];

    public int Rows { get; private set; }

    public ExpansionLimit Expansion { get; } = new(file);

    /// <summary>Puts a line number into words.</summary>
    public Func<long, string> Place { get; set; } = line => FormattableString.Invariant($"line {line}");

    /// <summary>Finds the wanted columns, and returns each once.</summary>
    public RawColumn[] SetHeader(IReadOnlyList<string> header)
    {
        DataLimits.CheckColumns(header.Count, file);
        Header = header;
        var indices = wanted is null ? UniquelyNamed(header) : Resolve(header, WantedOf?.Invoke(header) ?? wanted);
        var blockBytes = Math.Clamp(BytesOfOpenBlocks / Math.Max(1, indices.Count), 1 << 10, 1 << 15);
        var codes = Options.MissingIn.Count == 0 ? [] : CodesByColumn(header);
        _asText = [.. Resolve(header, Options.AsText)];
        var byIndex = new RawColumn?[header.Count];
        var columns = new List<RawColumn>();
        foreach (var index in indices)
            columns.Add(
                byIndex[index] ??= new RawColumn(
                    header[index],
                    index,
                    new CellStore(_spill, blockBytes),
                    codes.GetValueOrDefault(index, Missing)
                )
            );
        Columns = columns;
        return [.. columns.Distinct()];
    }

    /// <summary>Whether the study says that the column's numbers are codes to be kept as written.</summary>
    public bool IsText(RawColumn column) => _asText.Contains(column.Index);

    /// <summary>A column of the same name without cells or declared codes, for a rewriting of its cells.</summary>
    public RawColumn EmptyLike(RawColumn column) =>
        new(column.Name, column.Index, new CellStore(_spill, 1 << 12), new MissingCodes([]));

    /// <summary>Counts rows that stand on consecutive lines.</summary>
    public void AddRows(long firstLine, int count = 1)
    {
        if (firstLine != _nextLine)
        {
            _jumps ??= new CellStore(_spill, 1 << 15);
            _jumps.AddValue(CellKind.Number, Rows);
            _jumps.AddValue(CellKind.Number, firstLine);
        }

        DataLimits.CheckRows((long)Rows + count, file);
        _nextLine = firstLine + count;
        Rows += count;
    }

    /// <summary>
    /// From now on the table holds each of the file's rows so many times, which may be none. No cell is copied.
    /// Columns that were typed before are void.
    /// </summary>
    public void Repeat(int[] times)
    {
        var rowsBefore = new int[times.Length + 1];
        for (var row = 0; row < times.Length; row++)
            rowsBefore[row + 1] = checked(rowsBefore[row] + times[row]);
        _rowsBefore = rowsBefore;
        Rows = rowsBefore[^1];
        foreach (var column in Columns)
            column.Repeat(rowsBefore);
    }

    public string Locate(int row)
    {
        row = InFile(row);
        long line = 0;
        for (var jumps = _jumps!.Open(); jumps.MoveNext() && jumps.Value <= row; )
        {
            var rowsAfter = row - (long)jumps.Value;
            jumps.MoveNext();
            line = (long)jumps.Value + rowsAfter;
        }

        return Place(line);
    }

    /// <summary>A fault in one cell. It never shows the cell's value.</summary>
    public InputException Fault(RawColumn column, int row, string problem) =>
        new($"{file}, {Locate(row)}, column {Names.Quote(column.Name)}: {problem}");

    public void Dispose() => _spill.Dispose();

    private static List<int> UniquelyNamed(IReadOnlyList<string> header) =>
        [
            .. Enumerable
                .Range(0, header.Count)
                .GroupBy(index => Names.Tidy(header[index]))
                .Where(same => same.Key.Length > 0 && same.Count() == 1)
                .Select(same => same.First()),
        ];

    private int InFile(int row) => _rowsBefore is null ? row : Array.FindIndex(_rowsBefore, before => before > row) - 1;

    private Dictionary<int, MissingCodes> CodesByColumn(IReadOnlyList<string> header) =>
        Resolve(header, [.. Options.MissingIn.Select(own => own.Column)])
            .Zip(Options.MissingIn)
            .GroupBy(pair => pair.First, pair => pair.Second.Codes)
            .ToDictionary(
                same => same.Key,
                same => new MissingCodes([.. Options.Missing, .. same.SelectMany(codes => codes)])
            );

    private List<int> Resolve(IReadOnlyList<string> header, IReadOnlyList<string> names)
    {
        var indices = new List<int>();
        var faults = new List<string>();

        // Searching thousands of names for each of thousands would take longer than reading their cells.
        var exact = header.Index().ToLookup(own => Names.Tidy(own.Item), own => own.Index);
        foreach (var name in names)
        {
            var found = exact.Contains(Names.Tidy(name)) ? [.. exact[Names.Tidy(name)]] : Names.FindAll(header, name);
            if (found.Count == 1)
                indices.Add(found[0]);
            else if (faults.Count < 100)
                faults.Add(found.Count == 0 ? Unknown(header, name) : Repeated(name, found));
        }

        return faults.Count == 0 ? indices : throw InputException.Of(faults);
    }

    private string Unknown(IReadOnlyList<string> header, string name)
    {
        // The line taken for the header may be a patient's row, in which a Y matches a column y. So it is not listed
        // where no name matches, or where it holds a number.
        string[] names = [.. header.Where(other => other.Length > 0)];
        var hasStoredNames = Options.Format is "parquet" or "stata" or "spss" or "sas" or "xpt";
        var isMatched = Wanted.Any(other => Names.FindAll(header, other).Count > 0);
        var mayBeListed = hasStoredNames || (isMatched && !names.Any(NumberParser.IsNumber));
        var advice =
            mayBeListed || (isMatched && Names.Nearest(names, name) is not null)
                ? Names.Suggestion(names, name)
                : (isMatched ? "The line taken for the header holds a number" : "None of the study's columns is there")
                    + ": check the file, or set header_line, delimiter or encoding under data.";
        return $"{file} has no column {Names.Quote(name)}. {advice}";
    }

    private string Repeated(string name, List<int> found) =>
        $"{file} has more than one column called {Names.Quote(name)}: "
        + $"columns {string.Join(" and ", found.Take(5).Select(index => index + 1))}. Rename all but one.";
}
