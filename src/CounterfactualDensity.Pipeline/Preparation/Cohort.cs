using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>The rows that a study analyses, shuffled with clusters whole, and the arm, weight and cluster of each.</summary>
internal sealed class Cohort
{
    private const int FewestArmRows = 10;

    private readonly StudyTable _table;
    private readonly int[] _fileRows;

    public Cohort(StudyTable table, Study study)
    {
        _table = table;
        var levels = table.Load(table.Treatment);
        var weights = table.Weight is null ? null : CheckedWeights(table.Weight);
        var kept = KeptRows(levels, weights);
        var clusters = table.Cluster is null ? null : CheckedClusters(table.Cluster, kept);
        var order = RowOrder.Shuffle(kept.Length, clusters);

        _fileRows = Gather.Rows(kept, order);
        Cluster = clusters is null ? null : Gather.Rows(clusters, order);
        Weight = weights is null ? null : WithMeanOne(Gather.Rows(weights, _fileRows));
        (Arms, Arm) = NumberArms(Gather.Rows(levels, _fileRows));
        ArmRows = new int[Arms.Length];
        foreach (var arm in Arm)
            ArmRows[arm]++;

        // Nested selection cross-fits within each half.
        var halves = study.Selection.Nested ? 2 : 1;
        FewestRows = halves * Math.Max(FewestArmRows, study.Folds);
        CheckArmSizes();
        if (Cluster is not null)
            CheckClusterCounts(Cluster, halves * study.Folds, 2 * halves);
    }

    public int Rows => _fileRows.Length;

    public string[] Arms { get; }

    public byte[] Arm { get; }

    public int[] ArmRows { get; }

    public double[]? Weight { get; }

    public int[]? Cluster { get; }

    /// <summary>The fewest rows from which an arm's nuisances can be cross-fitted.</summary>
    public int FewestRows { get; }

    public int WithoutTreatment { get; private set; }

    public int WithoutWeight { get; private set; }

    /// <summary>A column's values for these rows, NaN where missing.</summary>
    public double[] Load(TableColumn column) => Gather.Rows(_table.Load(column), _fileRows);

    private static double[] WithMeanOne(double[] weights)
    {
        // Dividing by the largest first keeps the sum finite.
        var largest = weights.DefaultIfEmpty(1).Max();
        var mean = weights.Sum(weight => weight / largest) / weights.Length;
        return Array.ConvertAll(weights, weight => weight / largest / mean);
    }

    private double[] CheckedWeights(TableColumn column)
    {
        var weights = _table.Load(column);
        var bad = Array.FindIndex(weights, weight => !(weight >= 0));
        if (bad < 0)
            return weights;
        var fault = double.IsNaN(weights[bad]) ? "missing" : "negative";
        throw new InputException(
            $"The weight in column '{column.Name}' is {fault} at {_table.Locate(bad)}. Give every row a positive weight, or 0 to leave it out."
        );
    }

    private int[] KeptRows(double[] levels, double[]? weights)
    {
        var kept = new List<int>(levels.Length);
        for (var row = 0; row < levels.Length; row++)
        {
            if (weights?[row] == 0)
                WithoutWeight++;
            else if (double.IsNaN(levels[row]))
                WithoutTreatment++;
            else
                kept.Add(row);
        }

        if (kept.Count > 0)
            return [.. kept];
        throw new InputException(
            WithoutWeight == levels.Length && _table.Weight is not null
                ? $"Every weight in column '{_table.Weight.Name}' is 0, so no row is left to analyse."
                : $"The treatment column '{_table.Treatment.Name}' has no values, so no row is left to analyse."
        );
    }

    // Numbered afresh, so that rows that are left out have no bearing on the order or the folds.
    private int[] CheckedClusters(TableColumn column, int[] kept)
    {
        var identifiers = _table.Load(column);
        var numberPlusOne = new int[identifiers.Length];
        var count = 0;
        return Array.ConvertAll(kept, row =>
        {
            if (double.IsNaN(identifiers[row]))
            {
                throw new InputException(
                    $"The cluster in column '{column.Name}' is missing at {_table.Locate(row)}. Give every row a cluster; a row that stands alone gets one of its own."
                );
            }

            ref var number = ref numberPlusOne[(int)identifiers[row]];
            if (number == 0)
                number = ++count;
            return number - 1;
        });
    }

    private (string[] Arms, byte[] Arm) NumberArms(double[] levels)
    {
        var column = _table.Treatment;
        var isUsed = new bool[column.Levels.Count];
        foreach (var level in levels)
            isUsed[(int)level] = true;
        var used = Enumerable.Range(0, isUsed.Length).Where(level => isUsed[level]).ToArray();
        if (used.Length == 1)
        {
            throw new InputException(
                $"The treatment column '{column.Name}' has only one arm, '{column.Levels[used[0]]}'. A comparison needs at least two."
            );
        }

        if (used.Length > StudyLimits.Arms)
        {
            throw new InputException(
                $"The treatment column '{column.Name}' has {used.Length} levels, and the limit is {StudyLimits.Arms} arms. Group a dose into a few levels first."
            );
        }

        return (
            [.. used.Select(level => column.Levels[level])],
            Array.ConvertAll(levels, level => (byte)Array.IndexOf(used, (int)level))
        );
    }

    private void CheckArmSizes()
    {
        var arm = Array.FindIndex(ArmRows, rows => rows < FewestRows);
        if (arm < 0)
            return;
        throw new InputException(
            $"Arm '{Arms[arm]}' of the treatment column '{_table.Treatment.Name}' has too few rows: {ArmRows[arm]}, where at least {FewestRows} are needed. "
                + "Merge it with another arm, or remove its rows."
        );
    }

    private void CheckClusterCounts(int[] cluster, int fewest, int fewestPerArm)
    {
        var total = 0;
        var byArm = new int[Arms.Length];
        var lastSeen = Enumerable.Repeat(-1, Arms.Length).ToArray();
        for (var row = 0; row < Rows; row++)
        {
            if (row == 0 || cluster[row] != cluster[row - 1])
                total++;
            if (lastSeen[Arm[row]] != cluster[row])
                byArm[Arm[row]]++;
            lastSeen[Arm[row]] = cluster[row];
        }

        var name = _table.Cluster!.Name;
        var arm = Array.FindIndex(byArm, clusters => clusters < fewestPerArm);
        if (arm >= 0)
        {
            throw new InputException(
                $"Arm '{Arms[arm]}' occurs in only {byArm[arm]} of the {total} clusters in column '{name}', so its effect cannot be told from the cluster's. "
                    + $"Each arm needs at least {fewestPerArm} clusters, and many more for intervals that hold."
            );
        }

        if (total < fewest)
        {
            throw new InputException(
                $"Column '{name}' has only {total} clusters, and the folds need {fewest}, since a cluster stays in one fold. Lower `folds`."
            );
        }
    }
}
