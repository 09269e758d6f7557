namespace CounterfactualDensity.Influence;

/// <summary>
/// One subgroup's sums over the folds of one repeat, which are added in order. Inference needs the products only in
/// total, so memory does not grow with the folds.
/// </summary>
internal sealed class SplitSums
{
    private readonly List<InfluenceSums> _folds = [];
    private SubgroupSums? _total;

    /// <summary>Each without its products.</summary>
    public IReadOnlyList<InfluenceSums> Folds => _folds;

    public SubgroupSums Total => _total ?? throw new InvalidOperationException("No fold has been added.");

    /// <param name="fold">It is used up.</param>
    public void Add(SubgroupSums fold)
    {
        _folds.Add(fold.Influence.WithoutProducts());
        _total = SubgroupSums.Plus(_total, fold);
    }
}
