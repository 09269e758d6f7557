namespace CounterfactualDensity.Influence;

/// <summary>What the marginal sensitivity model can take, in a study and in the library alike.</summary>
internal static class SensitivityLimits
{
    /// <summary>Each adds sums of half the ordinary ones' size.</summary>
    public const int OddsCount = 10;

    public const double LargestOdds = 100;
}
