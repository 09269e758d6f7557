namespace CounterfactualDensity.Data.Columns;

internal enum ColumnReading
{
    Number,
    Category,
    Identifier,
    Automatic,
}

internal enum ColumnType
{
    Number,
    Date,
    Category,
    Identifier,
}

/// <param name="load">Writes a value for every row.</param>
internal sealed class TableColumn(
    string name,
    ColumnType type,
    IReadOnlyList<string> levels,
    int rows,
    Action<double[]> load
)
{
    /// <summary>As the file spells it.</summary>
    public string Name => name;

    public ColumnType Type => type;

    /// <summary>
    /// A category's levels, rising: as numbers if all are, else ordinally. Empty for the other types.
    /// </summary>
    public IReadOnlyList<string> Levels => levels;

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
}
