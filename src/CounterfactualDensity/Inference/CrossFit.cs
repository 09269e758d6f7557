using CounterfactualDensity.Influence;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Inference;

/// <summary>
/// The influence sums of one outcome in one subgroup, by repeat and fold, with their pooled mean and covariance.
/// All inference starts here. It is immutable, and threads share it.
/// </summary>
internal sealed class CrossFit
{
    private readonly InfluenceSums[][] _sums;
    private readonly StudentLaw[] _students;

    /// <param name="sums">[repeat][fold]. A fold may be empty.</param>
    public CrossFit(OutcomeGrid grid, InfluenceSums[][] sums)
        : this(grid, sums, [.. sums.Select(InfluenceSums.Total)]) { }

    public CrossFit(OutcomeGrid grid, IReadOnlyList<SplitSums> repeats)
        : this(
            grid,
            [.. repeats.Select(repeat => repeat.Folds.ToArray())],
            [.. repeats.Select(repeat => repeat.Total.Influence)]
        ) { }

    private CrossFit(OutcomeGrid grid, InfluenceSums[][] sums, InfluenceSums[] totals)
    {
        Grid = grid;
        _sums = sums;
        Moments = new PooledMoments(totals);
        _students = [.. Enumerable.Range(0, Arms).Select(arm => new StudentLaw(DegreesOfFreedomOf(arm)))];
    }

    public OutcomeGrid Grid { get; }

    public PooledMoments Moments { get; }

    /// <summary>The sums of all folds of the first repeat. Its counts stand for those of every repeat.</summary>
    public InfluenceSums Total => Moments.Totals[0];

    public FeatureMeans Pooled => Moments.Pooled;

    /// <inheritdoc cref="PooledMoments.SamplingCovariance"/>
    public double[] SamplingCovariance => Moments.SamplingCovariance;

    /// <inheritdoc cref="PooledMoments.MeanCovariance"/>
    public double[] MeanCovariance => Moments.MeanCovariance;

    public int Arms => Total.Arms;

    public int Size => Total.Size;

    public int Repeats => _sums.Length;

    public int Folds => _sums[0].Length;

    /// <summary>The effective number of units (Kish 1965).</summary>
    public double EffectiveUnits => Total.SquaredWeight > 0 ? Total.Weight * Total.Weight / Total.SquaredWeight : 0;

    /// <summary>
    /// The reference distribution for an estimate that uses these arms. Among them, the one that is worth the fewest
    /// units after weighting limits what is known about the variance.
    /// </summary>
    public StudentLaw Student(params IEnumerable<int> arms) =>
        arms.Select(arm => _students[arm]).MinBy(student => student.DegreesOfFreedom) ?? _students[0];

    /// <summary>The same for the arms that these gradients use.</summary>
    public StudentLaw StudentFor(IReadOnlyList<double[]> gradients) =>
        Student(
            Enumerable
                .Range(0, Arms)
                .Where(arm =>
                    gradients.Any(gradient => gradient.AsSpan(arm * Grid.Features, Grid.Features).ContainsAnyExcept(0))
                )
        );

    /// <summary>
    /// The rows that an arm is worth for its unequal weights alone (Kish 1965). One over it is the share of the arm
    /// that a typical row carries, with rows counted by their weight.
    /// </summary>
    public double WeightedRows(int arm) =>
        EffectiveUnitsOf(arm) * Total.ObservedRows(arm) / Math.Max(Total.ObservedUnits[arm], 1);

    public FeatureMeans Repeat(int repeat) => FeatureMeans.Of(_sums[repeat]);

    public InfluenceSums Sums(int repeat, int fold) => _sums[repeat][fold];

    public FeatureMeans Fold(int repeat, int fold) => FeatureMeans.Of([_sums[repeat][fold]]);

    public FeatureMeans Without(int repeat, int fold) =>
        FeatureMeans.Of([.. _sums[repeat].Where((_, index) => index != fold)]);

    /// <summary>c . theta_arm, for c: [Features].</summary>
    public Linearised MeanOf(int arm, ReadOnlySpan<double> coefficients) =>
        new(VectorMath.Dot(coefficients, Pooled.MeanOf(arm)), Stack(arm, coefficients));

    /// <summary>Places a gradient in one arm's features, [Features], among all arms: [Size].</summary>
    public double[] Stack(int arm, ReadOnlySpan<double> gradient)
    {
        var stacked = new double[Size];
        gradient.CopyTo(stacked.AsSpan(arm * Grid.Features));
        return stacked;
    }

    /// <summary>The covariance matrix of several quantities, from their gradients: [count][count].</summary>
    public double[][] Covariance(IReadOnlyList<double[]> gradients) => Covariance(gradients, MeanCovariance);

    /// <summary>As <see cref="Covariance(IReadOnlyList{double[]})"/>, without the variation between repeats.</summary>
    public double[][] CovarianceWithinSplit(IReadOnlyList<double[]> gradients) =>
        Covariance(gradients, SamplingCovariance);

    public double StandardError(double[] gradient) =>
        Math.Sqrt(Math.Max(0, VectorMath.Dot(Times(MeanCovariance, gradient), gradient)));

    public Estimate Wald(Linearised quantity, double level) =>
        StudentFor([quantity.Gradient]).Wald(quantity.Value, StandardError(quantity.Gradient), level);

    private double[][] Covariance(IReadOnlyList<double[]> gradients, double[] covariance)
    {
        var products = gradients.Select(gradient => Times(covariance, gradient)).ToArray();
        return
        [
            .. products.Select(product => gradients.Select(gradient => VectorMath.Dot(product, gradient)).ToArray()),
        ];
    }

    private double[] Times(double[] covariance, double[] gradient)
    {
        var product = new double[Size];
        for (var row = 0; row < Size; row++)
        {
            if (gradient[row] != 0)
                VectorMath.AddScaled(product, gradient[row], covariance.AsSpan(row * Size, Size));
        }

        return product;
    }

    private double DegreesOfFreedomOf(int arm) => Math.Max(1, Math.Min(EffectiveUnits, EffectiveUnitsOf(arm)) - 1);

    private double EffectiveUnitsOf(int arm) =>
        Total.SquaredArmWeight[arm] > 0
            ? Total.ArmWeight[arm] * Total.ArmWeight[arm] / Total.SquaredArmWeight[arm]
            : Total.ObservedUnits[arm];
}
