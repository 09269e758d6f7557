using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// The rows that a study analyses, shuffled with clusters whole, and the arm, weight and cluster of each.
/// </summary>
internal sealed class Cohort
{
    private readonly StudyTable _table;
    private readonly AnalysedRows _analysed;
    private readonly int _minimumCell;

    public Cohort(StudyTable table, Study study, int minimumCell)
    {
        _table = table;
        _minimumCell = minimumCell;
        var levels = table.Load(table.Treatment);
        var weights = table.Weight is null ? null : CheckedWeights(table.Weight);
        var withoutWeight = weights?.Count(weight => weight == 0) ?? 0;
        _analysed = new AnalysedRows(levels, weights, table.Cluster is null ? null : ClusterOf(table.Cluster));
        var withoutTreatment = levels.Length - withoutWeight - Rows;
        LeftOut = new LeftOutRows(table.Chosen.Failed, table.Chosen.WithoutCount, withoutWeight, withoutTreatment);
        CheckArmCount();
        Arms = Array.ConvertAll(_analysed.Levels, level => table.Treatment.Levels[(int)level]);
        ArmRows = new int[Arms.Length];
        foreach (var arm in Arm)
            ArmRows[arm]++;
        Names = new ArmNames(Arms, ArmRows, minimumCell);

        // Nested selection cross-fits within each half.
        var halves = study.Selection.Nested ? 2 : 1;
        FewestRows = halves * CrossFitLimits.FewestRowsInArm(study.Folds);
        CheckArmSizes();
        if (Cluster is not null)
            CheckClusterCounts(Cluster, halves * study.Folds, halves * CrossFitLimits.FewestClustersInArm);
        Shuffle = new RowShuffle(_analysed.Source, table.Rows);
    }

    public int Rows => _analysed.Source.Length;

    public RowShuffle Shuffle { get; }

    public string[] Arms { get; }

    /// <summary>The arms as a message may name them.</summary>
    public ArmNames Names { get; }

    /// <inheritdoc cref="TableColumn.Codes"/>
    public string[] ArmCodes =>
        _table.Treatment.Codes is { Count: > 0 } codes
            ? Array.ConvertAll(_analysed.Levels, level => codes[(int)level])
            : [];

    public byte[] Arm => _analysed.Arm;

    public int[] ArmRows { get; }

    public double[]? Weight => _analysed.Weight;

    public int[]? Cluster => _analysed.Cluster;

    /// <summary>The fewest rows from which an arm's nuisances can be cross-fitted.</summary>
    public int FewestRows { get; }

    public LeftOutRows LeftOut { get; }

    private string AfterWhere => LeftOut.FailedTests.Length > 0 ? " Only the rows that pass where are counted." : "";

    /// <summary>Where the first in the file is, of the rows that pass a test: "line 17". Null if none does.</summary>
    public string? LocateFirst(Func<int, bool> test) =>
        _analysed.Source.Where((_, row) => test(row)).Select(row => (int?)row).Min() is { } first
            ? _table.Locate(first)
            : null;

    private double[] CheckedWeights(TableColumn column)
    {
        var weights = _table.Load(column);
        var bad = Array.FindIndex(weights, weight => !(weight >= 0));
        if (bad < 0)
            return weights;
        var fault = double.IsNaN(weights[bad]) ? "missing" : "negative";
        throw new InputException(
            $"The weight in column '{column.Name}' is {fault} at {_table.Locate(bad)}. "
                + "Give every row a positive weight, or 0 to leave it out."
        );
    }

    private Func<int, int> ClusterOf(TableColumn column)
    {
        var identifiers = _table.Load(column);
        return row =>
            !double.IsNaN(identifiers[row])
                ? (int)identifiers[row]
                : throw new InputException(
                    $"The cluster in column '{column.Name}' is missing at {_table.Locate(row)}. "
                        + "Give every row a cluster; a row that stands alone gets one of its own."
                );
    }

    private void CheckArmCount()
    {
        if (_analysed.HasUsableArms)
            return;
        var column = _table.Treatment;
        throw new InputException(
            _analysed.Levels switch
            {
                [] when LeftOut.WithoutTreatment == 0 && _table.Weight is { } weight =>
                    $"Every weight in column '{weight.Name}' is 0, so no row is left to analyse.",
                [] => $"The treatment column '{column.Name}' has no values, so no row is left to analyse.",
                [_] when Rows < _minimumCell =>
                    $"The treatment column '{column.Name}' has only one arm. A comparison needs at least two.",
                [var only] => $"The treatment column '{column.Name}' has only one arm, '{column.Levels[(int)only]}'. "
                    + "A comparison needs at least two.",
                var levels => $"The treatment column '{column.Name}' has {levels.Length} levels, "
                    + $"and the limit is {CrossFitLimits.Arms} arms. Group a dose into a few levels first.",
            } + AfterWhere
        );
    }

    private void CheckArmSizes()
    {
        var arm = Array.FindIndex(ArmRows, rows => rows < FewestRows);
        if (arm < 0)
            return;
        // A line lets the data's owner find an arm that may not be named.
        var rows = ArmRows[arm] < _minimumCell ? $"fewer than {_minimumCell}" : $"{ArmRows[arm]}";
        var place = Names.Shown[arm] == Arms[arm] ? "" : $"Its first is at {LocateFirst(row => Arm[row] == arm)}. ";
        throw new InputException(
            $"Arm '{Names.Shown[arm]}' of the treatment column '{_table.Treatment.Name}' has too few rows: "
                + $"{rows}, where at least {FewestRows} are needed. {place}"
                + "Merge it with another arm, or remove its rows."
                + AfterWhere
        );
    }

    private void CheckClusterCounts(int[] cluster, int fewest, int fewestPerArm)
    {
        var (total, byArm) = _analysed.CountClusters(cluster);

        var name = _table.Cluster!.Name;
        var arm = Array.FindIndex(byArm, clusters => clusters < fewestPerArm);
        if (arm >= 0)
        {
            throw new InputException(
                $"Arm '{Names.Shown[arm]}' occurs in only {byArm[arm]} of the {total} clusters in column '{name}', "
                    + "so its effect cannot be told from the cluster's. "
                    + $"Each arm needs at least {fewestPerArm} clusters, and many more for intervals that hold."
            );
        }

        if (total < fewest)
        {
            throw new InputException(
                $"Column '{name}' has only {total} clusters, and the folds need {fewest}, "
                    + "since a cluster stays in one fold. Lower `folds`."
            );
        }
    }
}
