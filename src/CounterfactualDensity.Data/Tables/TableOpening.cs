using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Columns;

namespace CounterfactualDensity.Data.Tables;

/// <summary>An empty table for a request, which learns its columns from the header.</summary>
internal sealed class TableOpening
{
    /// <param name="request">Null takes every column that has a name of its own.</param>
    public TableOpening(string name, ReadOptions options, TableRequest? request, DataShare? share = null)
    {
        Request = request;
        Raw = new RawTable(name, options, request?.Names.Concat(Choice.Columns).ToList())
        {
            WantedOf = request is null ? null : header => WantedOf(request, header),
            Pace = request?.Pace ?? new(),
            Share = share,
        };
    }

    public TableRequest? Request { get; }

    public RawTable Raw { get; }

    public RowChoice Choice => Request?.Rows ?? RowChoice.All;

    /// <summary>One for each of the table's first columns. The rest are those of the <see cref="Choice"/>.</summary>
    public IReadOnlyList<ColumnRequest> Columns
    {
        get => field ?? [.. Raw.Columns.Select(column => new ColumnRequest(column.Name, ColumnReading.Automatic))];
        private set;
    }

    public static string NameOf(string path) => Path.GetFileName(Path.TrimEndingDirectorySeparator(path));

    /// <summary>
    /// Each column is in the lowest group that it is wanted in, and those that choose rows are in group 0.
    /// </summary>
    public ILookup<int, RawColumn> Groups() =>
        Raw
            .Columns.Zip(Columns.Select(column => column.Group).Concat(Choice.Columns.Select(_ => 0)))
            .GroupBy(wanted => wanted.First, wanted => wanted.Second)
            .ToLookup(groups => groups.Min(), groups => groups.Key);

    private IReadOnlyList<string> WantedOf(TableRequest request, IReadOnlyList<string> header)
    {
        Columns = request.ColumnsOf(header);
        return [.. Columns.Select(column => column.Name), .. Choice.Columns];
    }
}
