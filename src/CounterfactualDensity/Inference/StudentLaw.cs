using MathNet.Numerics.Distributions;

namespace CounterfactualDensity.Inference;

/// <summary>Student's t, the reference distribution of every interval. Threads share it.</summary>
internal sealed class StudentLaw(double degreesOfFreedom)
{
    private Quantile[] _found = [];

    public double DegreesOfFreedom { get; } = Math.Min(degreesOfFreedom, Tuning.MostDegreesOfFreedom);

    /// <summary>The c with P(|t| &lt;= c) = level.</summary>
    public double CriticalValue(double level)
    {
        // Finding one takes a search, and all intervals and bands ask for the same few.
        var found = Volatile.Read(ref _found);
        foreach (var quantile in found)
        {
            if (quantile.Level == level)
                return quantile.Value;
        }

        // A thread that loses a race here only makes another repeat the search.
        var value = StudentT.InvCDF(0, 1, DegreesOfFreedom, (1 + level) / 2);
        Volatile.Write(ref _found, [.. found, new Quantile(level, value)]);
        return value;
    }

    /// <summary>P(|t| &gt; |statistic|).</summary>
    public double PValue(double statistic) => 2 * StudentT.CDF(0, 1, DegreesOfFreedom, -Math.Abs(statistic));

    public Estimate Wald(double value, double standardError, double level)
    {
        var margin = CriticalValue(level) * standardError;
        var pValue = standardError > 0 ? PValue(value / standardError) : double.NaN;
        return new Estimate(value, standardError, value - margin, value + margin, pValue);
    }

    private sealed record Quantile(double Level, double Value);
}
