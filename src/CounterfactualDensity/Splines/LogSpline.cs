using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Projection;

namespace CounterfactualDensity.Splines;

/// <summary>
/// The default estimate of an arm's true density: penalised log-splines of its cells' doubly robust masses, averaged
/// over the <see cref="RoughnessPrior"/>s by their marginal likelihood (Hoeting et al. 1999). It is immutable.
/// </summary>
internal sealed class LogSpline
{
    public const string Name = "log-spline";

    private const double LeastWeight = 1e-3;
    private const int FewRows = 40;

    private readonly CellMasses? _data;

    private LogSpline(CrossFit fit, int arm)
    {
        Fit = fit;
        Arm = arm;
        Basis = new SplineBasis(fit.Grid);
        Rows = fit.Total.Counts.Skip(arm * fit.Grid.Slots).Take(fit.Grid.Cells).Sum();
        _data = Rows > 0 && Evidence.HasVariance(fit, arm) ? CellMasses.Of(fit, arm) : null;
        Parts = _data is null ? [] : Weigh(FitAll(_data));
    }

    public CrossFit Fit { get; }

    public int Arm { get; }

    /// <summary>The arm's observed outcomes inside the range and off the atoms.</summary>
    public double Rows { get; }

    public SplineBasis Basis { get; }

    public CellMasses Data => _data ?? throw new InvalidOperationException(Failure);

    /// <summary>The fits that count, the heaviest first. Their weights add up to one.</summary>
    public (AdaptiveFit Fit, double Weight)[] Parts { get; }

    /// <summary>
    /// The <see cref="RoughestFit"/> of each part. Threads may race to build them, and all build the same.
    /// </summary>
    public SplineFit[] Roughest =>
        field ??= Array.ConvertAll(Parts, part => RoughestFit.Of(Basis, Data, part.Fit.Spline));

    /// <summary>Why there is no density, or null.</summary>
    public string? Failure =>
        _data is null ? "The arm has too few outcomes inside the range and off the atoms for a density."
        : Fit.Grid.Cells < 2 ? "The outcome has too few distinct values for a density. List them under `atoms`."
        : Parts.Length == 0 ? "No fit is a density. Try a narrower `range`, or a `transform`."
        : null;

    public string? Caution =>
        _data?.Count < FewRows
            ? "After weighting, the arm has few outcomes for a density. Its curve may miss a peak, and so may its band."
            : null;

    /// <summary>The effective number of parameters.</summary>
    public double Freedom => Parts.Sum(part => part.Weight * part.Fit.Freedom) - 1;

    public static LogSpline Of(CrossFit fit, int arm) => new(fit, arm);

    /// <summary>The density on the unit scale, times the probability of the continuous part.</summary>
    public double[] At(double[] points)
    {
        var terms = Array.ConvertAll(points, Basis.At);
        var curves = Array.ConvertAll(Parts, part => part.Fit.Spline.Density(terms));
        return Matrix.Combine(Array.ConvertAll(Parts, part => Data.Total * part.Weight), curves);
    }

    private List<AdaptiveFit> FitAll(CellMasses data)
    {
        var fits = new List<AdaptiveFit>();

        // A prior's free terms must leave some cells to measure its roughness by.
        foreach (var prior in RoughnessPrior.All.Where(prior => prior.Order < Fit.Grid.Cells))
        {
            var fit = AdaptiveFit.Of(Basis, data, prior, fits.FindLast(other => other.Prior.IsKin(prior)));
            if (double.IsFinite(fit.Evidence))
                fits.Add(fit);
        }

        return fits;
    }

    // A fit that is no density is never used. Only those with weight are worth the check.
    private (AdaptiveFit, double)[] Weigh(List<AdaptiveFit> fits)
    {
        var check = new MassCheck(Basis.Panels);
        var terms = Array.ConvertAll(check.Points, Basis.At);
        var kept = new List<AdaptiveFit>();
        foreach (var fit in fits.OrderByDescending(fit => fit.Evidence))
        {
            if ((kept.Count == 0 || Odds(fit) >= LeastWeight) && check.HasUnitMass(fit.Spline.Density(terms)))
                kept.Add(fit);
        }

        var total = kept.Sum(Odds);
        return [.. kept.Select(fit => (fit, Odds(fit) / total))];

        double Odds(AdaptiveFit fit) => Math.Exp(fit.Evidence - kept[0].Evidence);
    }
}
