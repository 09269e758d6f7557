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
    public static Check? Check(double[] values, int levels, int[]? cluster, int folds, string name)
    {
        var rows = new int[levels];
        var units = new int[levels];
        var lastUnit = new int[levels];
        for (var row = 0; row < values.Length; row++)
        {
            if (double.IsNaN(values[row]))
                continue;
            var level = (int)values[row];
            var unit = cluster?[row] ?? row;
            if (rows[level] == 0 || lastUnit[level] != unit)
                units[level]++;
            rows[level]++;
            lastUnit[level] = unit;
        }

        // The chance that all of a level's other units are in the row's own fold.
        var share = rows.Select((count, level) => count * Math.Pow(folds, 1 - units[level])).Sum() / values.Length;
        var inRareLevels = rows.Where(count => count < FewRows).Sum() / (double)values.Length;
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
}
