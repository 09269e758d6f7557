using CounterfactualDensity.Inference;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Sensitivity;

/// <summary>One arm's bound on a mean or a probability, from a feature of the bounds' sums.</summary>
/// <param name="Entry">The arm's feature, in <paramref name="Part"/>.</param>
/// <param name="Ordinary">The estimate where nothing is hidden, with its limits at a critical value.</param>
/// <param name="Reach">The most by which the worst case weights a row, and so a row that was not seen.</param>
internal sealed record BoundedMean(
    PooledMoments Part,
    int Entry,
    BoundScale Scale,
    Func<double, Estimate> Ordinary,
    double Reach
)
{
    private double Value => Scale.Possible(Scale.Origin + Scale.Unit * Part.Pooled.Mean[Entry]);

    /// <summary>
    /// The interval is Wald's, plus what the ordinary interval adds to Wald's for skewness or rare events. So the two
    /// agree where the odds are 1.
    /// </summary>
    public Estimate At(double critical)
    {
        var ordinary = Ordinary(critical);
        var ordinaryWald = critical * ordinary.StandardError;
        var error = Math.Sqrt(Math.Max(Covariance(this), 0));
        var lower = Scale.Possible(Value - Margin(ordinary.Value - ordinary.Lower));
        var upper = Scale.Possible(Value + Margin(ordinary.Upper - ordinary.Value));
        return new Estimate(Value, error, lower, upper, double.NaN);

        double Margin(double ordinaryMargin) =>
            ordinaryMargin >= ordinaryWald
                ? critical * error + Reach * (ordinaryMargin - ordinaryWald)
                : critical * error * ordinaryMargin / ordinaryWald;
    }

    /// <summary>The difference from the reference's opposite bound, which is in the same part.</summary>
    /// <param name="isHybrid">Whether the ordinary difference has a <see cref="HybridInterval"/>.</param>
    public Estimate Less(BoundedMean reference, bool isHybrid, StudentLaw student, double level)
    {
        var shared = Covariance(reference);
        double[][] covariance =
        [
            [Covariance(this), shared],
            [shared, reference.Covariance(reference)],
        ];
        var difference = isHybrid
            ? HybridInterval.Of(At, reference.At, covariance, student, level)
            : HybridInterval.Of(Wald, reference.Wald, covariance, student, level);
        var span = Scale.Greatest - Scale.Least;
        return difference with
        {
            Lower = Math.Max(difference.Lower, -span),
            Upper = Math.Min(difference.Upper, span),
            PValue = double.NaN,
        };
    }

    private Estimate Wald(double critical)
    {
        var error = Math.Sqrt(Math.Max(Covariance(this), 0));
        return new Estimate(Value, error, Value - critical * error, Value + critical * error, double.NaN);
    }

    private double Covariance(BoundedMean other) =>
        Scale.Unit * Scale.Unit * Part.MeanCovariance[Entry * Part.Size + other.Entry];
}

/// <summary>A bound is Origin + Unit times its feature's mean, and lies from Least to Greatest.</summary>
internal sealed record BoundScale(double Origin, double Unit, double Least, double Greatest)
{
    public static BoundScale OfProbability { get; } = new(0, 1, 0, 1);

    public double Possible(double value) => Math.Clamp(value, Least, Greatest);
}

/// <summary>An arm alone, or against a reference.</summary>
internal readonly record struct Comparison(int Arm, int? Reference = null);
