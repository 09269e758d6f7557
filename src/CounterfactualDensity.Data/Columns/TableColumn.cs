using CounterfactualDensity.Data.Cells;

namespace CounterfactualDensity.Data.Columns;

internal enum ColumnReading
{
    Number,
    Category,
    Identifier,
    Automatic,

    /// <summary>Numbers, or words that stand for them. A value beyond a detection limit is put at the limit.</summary>
    Outcome,

    /// <summary>A covariate that the study says is a category.</summary>
    Codes,
}

internal enum ColumnType
{
    Number,
    Date,
    Category,
    Identifier,
}

/// <param name="load">Writes a value for every row.</param>
internal sealed class TableColumn(RawColumn source, ColumnType type, int rows, Action<double[]> load)
{
    private readonly Func<ValueReader>? _reader;

    /// <summary>For a column in which a value depends on its own cell alone.</summary>
    /// <param name="reader">Is called for each pass over the cells.</param>
    public TableColumn(RawColumn source, ColumnType type, int rows, Func<ValueReader> reader)
        : this(source, type, rows, values => reader().Load(values)) => _reader = reader;

    /// <summary>As the file spells it.</summary>
    public string Name => source.Name;

    public ColumnType Type => type;

    /// <summary>
    /// A category's levels, rising: as numbers if all are, else ordinally. Empty for the other types.
    /// </summary>
    public IReadOnlyList<string> Levels { get; init; } = [];

    /// <summary>Where the <see cref="Levels"/> are value labels, the code of each. Otherwise empty.</summary>
    public IReadOnlyList<string> Codes { get; init; } = [];

    public DetectionLimits Limits { get; init; } = DetectionLimits.None;

    /// <summary>What a reader should know of how it was read.</summary>
    public IReadOnlyList<string> Notices { get; init; } = [];

    /// <summary>The cells that are missing whatever codes the study declares.</summary>
    public int Blanks => source.Absences.Blanks;

    /// <summary>Whether a code such as &lt;0.5 was declared missing, and blanked some of its cells.</summary>
    public bool HasBlankedLimit => source.Absences.HasBlankedLimit;

    /// <summary>It has only a name.</summary>
    public static TableColumn Skipped(RawColumn source) =>
        new(source, ColumnType.Identifier, 0, _ =>
            throw new InvalidOperationException("A skipped column has no values.")
        );

    /// <summary>
    /// A value for each row, NaN where it is missing: the number, days since 1970, the index into <see cref="Levels"/>,
    /// or an identifier's rank by first appearance. Each call makes a new array, and calls may run at once.
    /// </summary>
    public double[] Load()
    {
        var values = new double[rows];
        load(values);
        return values;
    }

    /// <summary>As <see cref="Load()"/>, into an array with a place for each row.</summary>
    public void Load(double[] values) => load(values);

    /// <summary>
    /// As <see cref="Load()"/>, at the cost of the runs. It declines unless they are far fewer than the rows.
    /// </summary>
    public bool TryLoad(List<ValueRun> runs)
    {
        runs.Clear();
        if (_reader is null || source.Cells.Runs > rows / 2)
            return false;
        _reader().Load(runs);
        return true;
    }
}
