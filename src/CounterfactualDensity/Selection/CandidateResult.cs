using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Projection;

namespace CounterfactualDensity.Selection;

/// <summary>
/// One candidate as users see it. After a failure it has no terms, and its risk and distance are NaN.
/// </summary>
/// <param name="weight">Its weight in the arm's model: 1 or 0 unless candidates are aggregated.</param>
/// <param name="chosen">Whether it is the arm's model by itself. No part of an aggregate is.</param>
/// <param name="criticalValue">
/// The multiple of a standard error that gives an interval at <paramref name="level"/>.
/// </param>
internal sealed class CandidateResult(
    ArmDensity arm,
    CandidateFit fit,
    double weight,
    bool chosen,
    double level,
    double criticalValue
)
{
    public ModelSpec Model => fit.Model;

    public string Name => fit.Model.Name();

    public bool Chosen => chosen;

    public double Weight => weight;

    public string? Caution => fit.Projection.Caution;

    public string? Failure => fit.Projection.Failure;

    /// <summary>The held-out risk: under L2, the distance to the truth less a constant.</summary>
    public Estimate Risk => Interval(fit.Score.Risk, fit.Score.RiskGradient, double.NegativeInfinity);

    /// <summary>
    /// The estimated distance from the true density to the candidate, under the selection's distance.
    /// </summary>
    public Estimate Distance => Interval(fit.Score.Distance, fit.Score.DistanceGradient, 0);

    public IReadOnlyList<string> Terms => Failure is null ? DensityFamily.Terms(fit.Model) : [];

    /// <summary>The coefficients' values, without the cost of their intervals.</summary>
    public double[] Values => fit.Projection.Coefficients;

    public double[] StandardErrors =>
        field ??= [.. Matrix.Diagonal(Covariance).Select(variance => Math.Sqrt(Math.Max(variance, 0)))];

    public IReadOnlyList<Estimate> Coefficients => field ??= [.. Values.Select(Coefficient)];

    public double[] PlugIn => fit.Projection.PlugIn;

    public double[][] Covariance => fit.Projection.Covariance;

    private Estimate Coefficient(double value, int term)
    {
        var wald = arm.Fit.Student(arm.Arm).Wald(value, StandardErrors[term], level);
        var (low, high) = DensityFamily.Limits(Model, term);
        if (fit.Projection.IsIdentified)
        {
            low = Math.Max(low, wald.Lower);
            high = Math.Min(high, wald.Upper);
        }
        return wald with { Lower = low, Upper = high, Caution = Caution };
    }

    private Estimate Interval(double value, double[] gradient, double least)
    {
        var error = double.IsNaN(value) ? double.NaN : arm.StandardError(gradient);
        var centre = Math.Max(value, least);
        var caution = double.IsNaN(value) ? Failure ?? ModelChoice.NoHeldOutRows : Caution;
        return new Estimate(
            centre,
            error,
            Math.Max(value - criticalValue * error, least),
            centre + criticalValue * error,
            double.NaN,
            caution
        );
    }
}
