namespace CounterfactualDensity.CrossFitting;

/// <summary>What a cross-fit can take, in a study and in the library alike.</summary>
internal static class CrossFitLimits
{
    public const int Arms = 20;
    public const int Folds = 100;

    /// <summary>A variance needs two units.</summary>
    public const int FewestClustersInArm = 2;

    private const int FewestRows = 10;

    /// <summary>The fewest rows of an arm, with an outcome, from which its nuisances can be cross-fitted.</summary>
    public static int FewestRowsInArm(int folds) => Math.Max(FewestRows, folds);
}
