using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Tables;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>A data file's columns, by the part that each plays in a study.</summary>
internal sealed class StudyTable : IDisposable
{
    private readonly Table _table;
    private readonly Dictionary<TableColumn, int> _missing = [];
    private double[] _inFileOrder = [];
    private double[] _picked = [];

    public StudyTable(Study study, string path, CancellationToken cancellation)
    {
        var requests = new List<ColumnRequest>();
        int Request(string name, ColumnReading reading)
        {
            requests.Add(new ColumnRequest(name, reading));
            return requests.Count - 1;
        }

        IEnumerable<int> RequestEach(IEnumerable<ColumnRequest> several)
        {
            var first = requests.Count;
            requests.AddRange(several);
            return Enumerable.Range(first, requests.Count - first);
        }

        var treatment = Request(study.Treatment.Column, ColumnReading.Category);
        var outcomes = RequestEach(
            study.Outcomes.Select(outcome => new ColumnRequest(outcome.Column, ColumnReading.Outcome, outcome.Levels))
        );
        var names = CovariateNames(study).ToList();
        var categorical = study.Categorical.SelectMany(name => Names.FindAll(names, name)).ToHashSet();
        var covariates = RequestEach(
            names.Select(
                (name, index) =>
                    new ColumnRequest(name, categorical.Contains(index) ? ColumnReading.Codes : ColumnReading.Automatic)
            )
        );
        int? weight = study.Weights is null ? null : Request(study.Weights, ColumnReading.Number);
        int? cluster = study.Cluster is null ? null : Request(study.Cluster, ColumnReading.Identifier);
        var subgroups = RequestEach(
            study.Subgroups.Select(subgroup => new ColumnRequest(
                subgroup.Column,
                subgroup.Breaks is null ? ColumnReading.Category : ColumnReading.Number
            ))
        );

        _table = TableReader.Read(path, study.Data.Options, requests, cancellation);
        var columns = _table.Columns;
        Treatment = columns[treatment];
        Outcomes = [.. outcomes.Select(index => columns[index])];
        Covariates = [.. covariates.Select(index => columns[index]).DistinctBy(column => column.Name)];
        Weight = weight is null ? null : columns[weight.Value];
        Cluster = cluster is null ? null : columns[cluster.Value];
        Subgroups = [.. subgroups.Select(index => columns[index])];
    }

    public int Rows => _table.Rows;

    public TableColumn Treatment { get; }

    public TableColumn[] Outcomes { get; }

    /// <summary>The study's covariates, then the subgroup columns that are not among them.</summary>
    public TableColumn[] Covariates { get; }

    public TableColumn? Weight { get; }

    public TableColumn? Cluster { get; }

    public TableColumn[] Subgroups { get; }

    private IEnumerable<TableColumn> Loaded =>
        _table.Columns.Where(_missing.ContainsKey).DistinctBy(column => column.Name);

    public string Locate(int row) => _table.Locate(row);

    /// <summary>A column's values in the file's order, NaN where missing.</summary>
    public double[] Load(TableColumn column)
    {
        var values = column.Load();
        CountMissing(column, values);
        return values;
    }

    /// <summary>
    /// A column's values for some rows, good until the next call. All columns pass through the same two arrays, since
    /// the collector would let a dozen earlier ones pile up.
    /// </summary>
    public double[] LoadShared(TableColumn column, int[] rows)
    {
        Array.Resize(ref _inFileOrder, Rows);
        Array.Resize(ref _picked, rows.Length);
        column.Load(_inFileOrder);
        CountMissing(column, _inFileOrder);
        Gather.Into<double>(_picked, _inFileOrder, rows);
        return _picked;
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
        return (new DataRecord(_table.Detected, Rows, [.. records]), [.. columns.Select(column => _missing[column])]);
    }

    /// <summary>
    /// How the columns that were loaded were read, and how many of their cells a declared code blanked.
    /// </summary>
    public IEnumerable<DataNotice> ReadingNotices() =>
        [
            .. _table.Columns.SelectMany(column => column.Notices).Distinct().Select(text => new DataNotice(text)),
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

    private void CountMissing(TableColumn column, double[] values)
    {
        var missing = 0;
        foreach (var value in values)
            missing += double.IsNaN(value) ? 1 : 0;
        _missing[column] = missing;
    }

    // An effect within a subgroup is identified only given the column that defines the subgroup.
    private static IEnumerable<string> CovariateNames(Study study) =>
        study.Covariates.Concat(study.Subgroups.Select(subgroup => subgroup.Column));
}
