namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>What <c>minimum_cell</c> forbids, for the results and for the messages that come before them.</summary>
internal static class SmallCells
{
    /// <summary>None is not a small count: it describes nobody.</summary>
    public static bool IsSmall(double rows, int minimumCell) =>
        Math.Round(rows, 6) is > 0 and var own && own < minimumCell;

    /// <summary>Whether a level from the data may be named. The codes 0 and 1 say nothing of anyone.</summary>
    public static bool MayName(string level, int rows, int minimumCell) => rows >= minimumCell || level is "0" or "1";
}
