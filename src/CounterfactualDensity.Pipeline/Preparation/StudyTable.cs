using System.Collections.Concurrent;
using CounterfactualDensity.Data;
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
    private readonly ConcurrentDictionary<TableColumn, int> _missing = [];

    /// <param name="mostRows">See <see cref="RowChoice.MostRows"/>.</param>
    public StudyTable(
        Study study,
        string path,
        CancellationToken cancellation,
        int mostRows = int.MaxValue,
        int threads = 1
    )
    {
        var expanded = study;
        ColumnRequest[] ColumnsOf(IReadOnlyList<string> header)
        {
            expanded = CovariatePatterns.Expand(study, header);
            CovariatePatterns.CheckCategorical(expanded);
            return [.. Requests(expanded).SelectMany(role => role)];
        }

        var frequency = study.WeightKind == WeightKind.Frequency ? study.Weights : null;
        var request = new TableRequest(
            [.. Requests(study).SelectMany(role => role).Select(column => column.Name)],
            ColumnsOf,
            new RowChoice(study.Where, frequency, mostRows)
        )
        {
            Pace = new ReadingPace(threads),
        };
        _table = TableReader.Read(path, study.Data.Options, request, cancellation);
        _matched = ReferenceEquals(expanded, study) ? null : new(expanded.Covariates, expanded.Categorical);

        var roles = new Queue<ColumnRequest[]>(Requests(expanded));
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

    /// <summary>By role, in the order in which the constructor takes them.</summary>
    private static ColumnRequest[][] Requests(Study study)
    {
        // An effect within a subgroup is identified only given the column that defines the subgroup.
        var names = study.Covariates.Concat(study.Subgroups.Select(subgroup => subgroup.Column)).ToList();
        var categorical = study.Categorical.SelectMany(name => Names.FindAll(names, name)).ToHashSet();
        ColumnRequest Covariate(string name, int index) =>
            new(name, categorical.Contains(index) ? ColumnReading.Codes : ColumnReading.Automatic);

        static ColumnRequest Subgroup(SubgroupSpec subgroup) =>
            new(subgroup.Column, subgroup.Breaks is null ? ColumnReading.Category : ColumnReading.Number);

        return
        [
            [new(study.Treatment.Column, ColumnReading.Category)],
            [
                .. study.Outcomes.Select(outcome => new ColumnRequest(
                    outcome.Column,
                    outcome.Event is null ? ColumnReading.Outcome : ColumnReading.Number,
                    outcome.Levels
                )),
            ],
            [
                .. from outcome in study.Outcomes
                where outcome.Event is not null
                select new ColumnRequest(outcome.Event!.Column, ColumnReading.Category),
            ],
            [.. names.Select(Covariate)],
            study is { Weights: { } weights, WeightKind: WeightKind.Sampling }
                ? [new(weights, ColumnReading.Number)]
                : [],
            study.Cluster is { } cluster ? [new(cluster, ColumnReading.Identifier)] : [],
            [.. study.Subgroups.Select(Subgroup)],
        ];
    }
}
