namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// Gives an arm of fewer than <c>minimum_cell</c> rows a number in place of its name. That happens before planning,
/// since errors and logs name arms too.
/// </summary>
/// <param name="rows">By arm.</param>
internal sealed class ArmNames(string[] levels, int[] rows, int minimumCell)
{
    public string[] Shown { get; } =
    [
        .. levels.Select(
            (level, arm) => SmallCells.MayName(level, rows[arm], minimumCell) ? level : $"(unnamed {arm + 1})"
        ),
    ];

    /// <summary>How a stored message names an arm, so that <see cref="In"/> finds it.</summary>
    public static string Mention(string level) => $"arm '{level}'";

    /// <summary>A stored message is written without regard to the minimum, which is not in its task's key.</summary>
    public string In(string message) =>
        levels
            .Zip(Shown)
            .Aggregate(message, (text, arm) =>
                text.Replace(Mention(arm.First), Mention(arm.Second), StringComparison.Ordinal)
            );
}
