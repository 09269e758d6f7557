using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Validation.Events;

/// <summary>The risk of the event over time, as a step function. It shares no code with the product.</summary>
internal sealed class RiskSteps
{
    private readonly List<double> _times = [0];
    private readonly List<double> _risks = [0];

    /// <summary>
    /// The weighted estimate of Aalen and Johansen (1978). With no competing event it is Kaplan and Meier's, and with
    /// no censoring it is the share of the weight that has had the event.
    /// </summary>
    public RiskSteps(IEnumerable<(Fate Fate, double Weight)> people)
    {
        // At a tie, the censored are still at risk.
        var sorted = people.ToArray();
        Array.Sort(sorted, (one, other) =>
            (one.Fate.Time, other.Fate.Status).CompareTo((other.Fate.Time, one.Fate.Status))
        );
        var atRisk = sorted.Sum(person => person.Weight);
        var eventFree = 1.0;
        foreach (var (fate, weight) in sorted.Where(person => person.Weight > 0))
        {
            var leaving = fate.Status == 0 ? 0 : eventFree * weight / Math.Max(atRisk, weight);
            if (fate.Status == 1)
            {
                _times.Add(fate.Time);
                _risks.Add(_risks[^1] + leaving);
            }

            eventFree -= leaving;
            atRisk -= weight;
        }
    }

    public double Risk(double time) => _risks[Bisection.FirstIndex(_times.Count, index => _times[index] > time) - 1];

    /// <summary>The mean time without the event, up to a horizon.</summary>
    public double RestrictedMean(double horizon)
    {
        var mean = horizon;
        for (var index = 1; index < _times.Count && _times[index] < horizon; index++)
            mean -= (_risks[index] - _risks[index - 1]) * (horizon - _times[index]);
        return mean;
    }

    /// <summary>Infinite if the risk never gets there.</summary>
    public double Quantile(double probability) =>
        _risks[^1] < probability
            ? double.PositiveInfinity
            : _times[Bisection.FirstIndex(_risks.Count, index => _risks[index] >= probability)];

    /// <summary>The mean density within a reach of a time.</summary>
    public double Density(double time, double reach) => (Risk(time + reach) - Risk(time - reach)) / (2 * reach);
}
