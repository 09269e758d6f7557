using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>Rows with one number to predict.</summary>
/// <param name="Redundancy">See <see cref="TrainingWeights.Redundancy"/>.</param>
internal sealed record Sample(RowSet Rows, float[] Target, float[] Weight, double Redundancy)
{
    public int Count => Target.Length;

    /// <summary>Under <see cref="Loss.Poisson"/>, the events that each row expects at a score of zero.</summary>
    public float[]? Exposure { get; init; }

    public static Sample Of(RowSet rows, float[] target) =>
        new(rows with { Weight = null }, target, TrainingWeights.Of(rows), TrainingWeights.Redundancy(rows));

    public Sample Take(int[] rows) =>
        new(Rows.Take(rows), Gather.Rows(Target, rows), Gather.Rows(Weight, rows), Redundancy)
        {
            Exposure = Exposure is null ? null : Gather.Rows(Exposure, rows),
        };

    /// <summary>The same rows, for work that needs only their targets and weights.</summary>
    public Sample WithoutCovariates() => this with { Rows = Rows with { Covariates = [] } };

    /// <summary>The total weight, and the weighted sum of the target.</summary>
    public (double Weight, double Sum) Totals()
    {
        var weight = 0.0;
        var sum = 0.0;
        for (var row = 0; row < Count; row++)
        {
            weight += Weight[row];
            sum += (double)Weight[row] * Target[row];
        }
        return (weight, sum);
    }

    /// <summary>The variance of a weighted sum of unit noise, for each unit of weight: 1 for plain rows.</summary>
    public double DesignEffect()
    {
        var sum = 0.0;
        var squares = 0.0;
        foreach (double weight in Weight)
        {
            sum += weight;
            squares += weight * weight;
        }
        return sum > 0 ? Redundancy * squares / sum : 1;
    }
}
