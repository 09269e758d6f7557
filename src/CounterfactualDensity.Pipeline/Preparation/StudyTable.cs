using System.Collections.Concurrent;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Tables;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>A data file's columns, by the part that each plays in a study.</summary>
internal sealed class StudyTable : IDisposable
{
    private readonly Table _table;
    private readonly MatchedColumns? _matched;
    private readonly Dictionary<TableColumn, int> _groups;
    private readonly ConcurrentDictionary<TableColumn, int> _missing = [];

    /// <param name="mostRows">See <see cref="RowChoice.MostRows"/>.</param>
    public StudyTable(
        Study study,
        string path,
        CancellationToken cancellation,
        int mostRows = int.MaxValue,
        int threads = 1
    )
        : this(new StudyColumns(study), columns =>
            TableReader.Read(path, study.Data.Options, columns.Request(threads, mostRows), cancellation)
        ) { }

    public StudyTable(StudyColumns wanted, Func<StudyColumns, Table> read)
    {
        _table = read(wanted);
        var study = wanted.Study;
        var expanded = wanted.Expanded;
        _matched = ReferenceEquals(expanded, study) ? null : new(expanded.Covariates, expanded.Categorical);
        _groups = _table.Columns.Zip(wanted.All, (column, request) => (column, request.Group)).ToDictionary();
        var roles = new Queue<ColumnRequest[]>(wanted.ByRole);
        var columns = new Queue<TableColumn>(_table.Columns);
        TableColumn[] NextRole() => Array.ConvertAll(roles.Dequeue(), _ => columns.Dequeue());

        Treatment = NextRole().Single();
        Outcomes = NextRole();
        var events = new Queue<TableColumn>(NextRole());
        Events = [.. study.Outcomes.Select(outcome => outcome.Event is null ? null : events.Dequeue())];
        Covariates = [.. NextRole().DistinctBy(column => column.Name)];
        Weight = NextRole().SingleOrDefault();
        Cluster = NextRole().SingleOrDefault();
        Subgroups = NextRole();
    }

    /// <summary>What <c>where</c> and frequency weights made of the file's rows.</summary>
    public ChosenRows Chosen => _table.Chosen;

    /// <summary>Those that pass <c>where</c>, each as often as it counts.</summary>
    public int Rows => _table.Rows;

    public TableColumn Treatment { get; }

    public TableColumn[] Outcomes { get; }

    /// <summary>By outcome: for a time to an event, the column of its codes.</summary>
    public TableColumn?[] Events { get; }

    /// <summary>The study's covariates, then the subgroup columns that are not among them.</summary>
    public TableColumn[] Covariates { get; }

    /// <summary>Sampling weights. Frequencies have become rows.</summary>
    public TableColumn? Weight { get; }

    public TableColumn? Cluster { get; }

    public TableColumn[] Subgroups { get; }

    private IEnumerable<TableColumn> Loaded =>
        _table.Columns.Where(_missing.ContainsKey).DistinctBy(column => column.Name);

    /// <summary>Whether <c>where</c> has a test of the column.</summary>
    public bool IsTested(TableColumn column) => Chosen.Tested.Contains(column.Name);

    /// <summary>See <see cref="StudyColumns"/>.</summary>
    public int GroupOf(TableColumn column) => _groups[column];

    /// <inheritdoc cref="Table.Evidence"/>
    public TypingEvidence Evidence() => _table.Evidence();

    /// <summary>By column, in the order of the request: its missing values, or -1 if it was not loaded.</summary>
    public int[] MissingCounts() => [.. _table.Columns.Select(column => _missing.GetValueOrDefault(column, -1))];

    /// <summary>Takes the columns that another process loaded for loaded.</summary>
    public void Adopt(int[] missingCounts)
    {
        foreach (var (column, missing) in _table.Columns.Zip(missingCounts))
        {
            if (missing >= 0)
                _missing[column] = missing;
        }
    }

    public string Locate(int row) => _table.Locate(row);

    /// <summary>A column's values in the file's order, NaN where missing.</summary>
    public double[] Load(TableColumn column)
    {
        var values = new double[Rows];
        Load(column, values);
        return values;
    }

    /// <inheritdoc cref="TableColumn.Load(double[])"/>
    public void Load(TableColumn column, double[] values)
    {
        column.Load(values);
        _missing[column] = new ColumnValues(values).CountBlanks();
    }

    /// <inheritdoc cref="TableColumn.TryLoad"/>
    public bool TryLoad(TableColumn column, List<ValueRun> runs)
    {
        if (!column.TryLoad(runs))
            return false;
        var missing = 0;
        foreach (var run in runs)
            missing += double.IsNaN(run.Value) ? run.Rows : 0;
        _missing[column] = missing;
        return true;
    }

    /// <summary>The columns that were loaded, and the missing values in each.</summary>
    public (DataRecord Record, int[] Missing) Describe()
    {
        var columns = Loaded.ToList();
        var records = columns.Select(column => new ColumnRecord(
            column.Name,
            column.Type.ToString().ToLowerInvariant(),
            column.Levels.Count
        ));
        var record = new DataRecord(_table.Detected, Chosen.InFile, [.. records]) { Matched = _matched };
        return (record, [.. columns.Select(column => _missing[column])]);
    }

    /// <summary>
    /// How the columns that were loaded were read, and how many of their cells a declared code blanked.
    /// </summary>
    public IEnumerable<DataNotice> ReadingNotices() =>
        [
            .. _table
                .Columns.SelectMany(column => column.Notices)
                .Union(Chosen.Notices)
                .Select(text => new DataNotice(text)),
            .. from column in Loaded
            let blanked = _missing[column] - column.Blanks
            where blanked > 0
            select new DataNotice($"have a declared missing code in '{column.Name}', which is read as blank.", blanked),
        ];

    /// <summary>M and m may be one group or two, and unlike in a covariate it matters here.</summary>
    public IEnumerable<DataNotice> CaseNotices() =>
        Subgroups
            .Prepend(Treatment)
            .Where(column => column.Levels.Distinct(StringComparer.OrdinalIgnoreCase).Count() < column.Levels.Count)
            .Select(column => new DataNotice(
                $"Column '{column.Name}' has levels that differ only in case, and they are kept apart. "
                    + "If they mean the same, spell them alike."
            ));

    public void Dispose() => _table.Dispose();
}
