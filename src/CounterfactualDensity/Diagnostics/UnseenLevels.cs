using CounterfactualDensity.Learners;

namespace CounterfactualDensity.Diagnostics;

/// <summary>
/// Finds a category that cannot be adjusted for. A row is predicted from the other folds, so its level counts only if
/// some other row has it, and with clusters only if some other cluster has it.
/// </summary>
internal static class UnseenLevels
{
    public const string Name = "unseen_levels";

    private const double Limit = 0.1;

    // A level of fewer rows is seen, but its effect is mostly shrunk away.
    private const int FewRows = 5;
    private const double MostInRareLevels = 0.5;

    // With two folds or more, the chance that so many clusters share a fold is 0 in a double.
    private const int Countless = 1100;

    /// <summary>For a covariate that is left out because nearly every row has a level of its own.</summary>
    public static Check OfIdentifier(string name) =>
        new(
            null,
            Name,
            name,
            1,
            Limit,
            $"The covariate '{name}' is not adjusted for, since nearly every row has a text of its own. "
                + "If it is a quantity, give it as a number or a date. "
                + "If it is an identifier, remove it from the covariates."
        );

    /// <summary>Null unless many rows are expected to have a level that their fold's models never saw.</summary>
    /// <param name="values">Each row's level, from 0; NaN is missing.</param>
    /// <param name="cluster">A cluster's rows are adjacent.</param>
    public static Check? Check(ColumnValues values, int levels, int[]? cluster, int folds, string name)
    {
        var rows = new int[levels];
        foreach (var level in values.Listed)
        {
            if (!double.IsNaN(level))
                rows[(int)level]++;
        }

        if (!double.IsNaN(values.Usual))
            rows[(int)values.Usual] += values.Unlisted;
        var units = cluster is null ? rows : ClustersOfLevels(values, levels, cluster);

        // The chance that all of a level's other units are in the row's own fold.
        var share = rows.Select((count, level) => count * Math.Pow(folds, 1 - units[level])).Sum() / values.Count;
        var inRareLevels = rows.Where(count => count < FewRows).Sum() / (double)values.Count;
        if (share <= Limit && inRareLevels <= MostInRareLevels)
            return null;
        var caution =
            cluster is null || inRareLevels > MostInRareLevels
                ? $"The levels of the covariate '{name}' are too rare to adjust for, "
                    + "so its confounding is partly left. "
                    + "Group its levels, or give it as a number or a date."
                : $"Many levels of the covariate '{name}' lie in just one or two clusters, "
                    + "and a cluster is predicted from the others, so its confounding is largely left. "
                    + "Group its levels, or adjust for it without `cluster`.";
        return share > Limit
            ? new Check(null, Name, name, share, Limit, caution)
            : new Check(null, Name, name, inRareLevels, MostInRareLevels, caution);
    }

    private static int[] ClustersOfLevels(ColumnValues values, int levels, int[] cluster)
    {
        var clusters = new int[levels];
        var last = new int[levels];
        var next = 0;
        for (var entry = 0; entry < values.Listed.Length; entry++)
        {
            var row = values.Rows?[entry] ?? entry;
            AddUsual(row);
            Add(values.Listed[entry], row);
            next = row + 1;
        }

        AddUsual(values.Count);
        return clusters;

        void AddUsual(int end)
        {
            for (; next < end && !double.IsNaN(values.Usual) && clusters[(int)values.Usual] < Countless; next++)
                Add(values.Usual, next);
        }

        void Add(double value, int row)
        {
            if (double.IsNaN(value))
                return;
            var level = (int)value;
            if (clusters[level] == 0 || last[level] != cluster[row])
                clusters[level]++;
            last[level] = cluster[row];
        }
    }
}
