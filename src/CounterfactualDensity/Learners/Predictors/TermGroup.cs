namespace CounterfactualDensity.Learners;

/// <summary>One coefficient, with what the rows said of it when it was last updated.</summary>
internal struct TermState
{
    public double Coefficient;

    /// <summary>The curvature of the loss in it.</summary>
    public double Information;

    /// <summary>Its unpenalised estimate, given all other terms, times <see cref="Information"/>.</summary>
    public double Evidence;
}

/// <summary>
/// Terms of one kind, whose coefficients share a prior: most are small and normal, and a few may be large. The small
/// ones get a ridge whose variance is estimated from all of them (empirical Bayes, Efron and Morris 1973), so many
/// weak effects are kept. What stands out from them gets the garrote (Breiman 1995), and is hardly shrunk.
/// </summary>
/// <param name="threshold">The squared z statistic at which a term of a small group begins to stand out.</param>
internal sealed class TermGroup(double threshold)
{
    // The prior variance of a large coefficient. It keeps a level without events finite.
    private const double LargestVariance = 2;

    // Squared z statistics count up to 4, so that a few large effects do not pass for many weak ones.
    // The mean and standard deviation are those of a chi-square that is cut off there.
    private const double Cap = 4;
    private const double CappedMean = 0.9205;
    private const double CappedDeviation = 1.11;

    // Among more terms, chance goes further. This is times the logarithm of their number.
    private const double ThresholdGrowth = 0.75;

    private readonly List<ArraySegment<TermState>> _members = [];
    private int _count;
    private double _variance;

    public void Add(ArraySegment<TermState> terms)
    {
        _members.Add(terms);
        _count += terms.Count;
    }

    // First read once all terms are added.
    private double Threshold => field > 0 ? field : field = Math.Max(threshold, ThresholdGrowth * Math.Log(_count));

    /// <summary>The penalised estimate of a term.</summary>
    /// <param name="noise">The variance of the evidence for each unit of information.</param>
    public double Shrink(in TermState term, double noise)
    {
        var ridge = term.Evidence * _variance / (_variance * term.Information + noise);
        var excess = 1 - Threshold * ChanceVariance(term, noise) / (term.Evidence * term.Evidence);
        if (!(excess > 0))
            return ridge;
        var free = term.Evidence / (term.Information + noise / LargestVariance);
        return ridge + excess * (free - ridge);
    }

    /// <summary>
    /// Moves the ridge's variance by Fisher scoring, to where the terms' spread exceeds what it explains by just one
    /// standard error. It stays at zero where the covariates predict nothing.
    /// </summary>
    /// <returns>Whether it moved by much.</returns>
    public bool UpdateVariance(double noise)
    {
        var before = _variance;
        for (var step = 0; step < 4; step++)
        {
            var slope = 0.0;
            var curvature = 0.0;
            foreach (var terms in _members)
            {
                foreach (ref var term in terms.AsSpan())
                {
                    var variance = ChanceVariance(term, noise);
                    var weight = term.Information * term.Information / variance;
                    slope += weight * (Math.Min(term.Evidence * term.Evidence / variance, Cap) - CappedMean);
                    curvature += weight * weight;
                }
            }

            if (!(curvature > 0))
                return false;
            var move = (slope - CappedDeviation * Math.Sqrt(curvature)) / curvature;
            _variance = Math.Clamp(_variance + move, 0, LargestVariance);
            if (Math.Abs(move) < 0.05 * _variance || _variance == 0)
                break;
        }

        return Math.Abs(_variance - before) > 0.25 * _variance;
    }

    // Of the evidence, for a term that is one of the small ones.
    private double ChanceVariance(in TermState term, double noise) =>
        noise * (term.Information + noise / 4) + _variance * term.Information * term.Information;
}
