using CounterfactualDensity.Inference;

namespace CounterfactualDensity.Splines;

/// <summary>One prior's log-spline, at the roughness that the data favour.</summary>
/// <param name="Evidence">
/// The log marginal likelihood by Laplace's method, less a constant that all priors share.
/// </param>
/// <param name="Freedom">The effective degrees of freedom, with the constant.</param>
internal sealed record AdaptiveFit(
    RoughnessPrior Prior,
    SplineFit Spline,
    double[] Roughness,
    double Evidence,
    double Freedom
)
{
    private const int MostRounds = 25;
    private const double Tolerance = 0.005;

    // Between changes of the roughness the spline need only stay near its best.
    private const double LooseTolerance = 0.5;

    // The search starts rough. From a smooth start it would not see a narrow peak.
    private const double FirstBandwidth = 0.02;
    private const double LeastFreedom = 1e-9;

    /// <summary>Alternates between the spline and the roughness.</summary>
    /// <param name="kin">A fit to start from, or null.</param>
    public static AdaptiveFit Of(SplineBasis basis, CellMasses data, RoughnessPrior prior, AdaptiveFit? kin)
    {
        var penalty = basis.Derivative(prior.Order);
        var precisions = prior.Precisions(basis);
        var spline = new SplineFit(basis, data, penalty, kin?.Spline.Coefficients ?? Start(basis, data));
        var rough = -Math.Log(data.Count * Math.Pow(FirstBandwidth, 2 * prior.Order));
        var walk = new RoughnessWalk(kin?.Roughness ?? Array.ConvertAll(precisions, _ => rough), prior.Wander);
        var used = new double[penalty.Length];
        var allowed = new double[penalty.Length];
        for (var round = 0; ; round++)
        {
            for (var row = 0; row < penalty.Length; row++)
                spline.Precision[row] = precisions[row] * Math.Exp(-walk.Roughness[row]);
            spline.Converge(LooseTolerance);
            CountFreedom(spline, used, allowed);
            if (!(walk.Plan(used, allowed) > Tolerance) || round == MostRounds)
                break;
            walk.Move();
        }

        spline.Converge();
        var deviation = StandardDeviation(basis, data);
        var logPrior = prior.LogScale(basis, order => Tuning.FreeTermWidth / Math.Pow(deviation, order));
        var logVolume = (spline.Precision.Sum(Math.Log) - spline.Information.LogDeterminant()) / 2;
        var evidence = spline.Objective() + logPrior + logVolume - walk.Cost();
        return new AdaptiveFit(prior, spline, walk.Roughness, evidence, prior.Order + allowed.Sum());
    }

    private static void CountFreedom(SplineFit spline, double[] used, double[] allowed)
    {
        spline.Information.Variances(spline.Penalty, allowed);
        for (var row = 0; row < used.Length; row++)
        {
            var derivative = spline.Penalty[row].Dot(spline.Coefficients);
            used[row] = spline.Precision[row] * derivative * derivative + Tuning.RoughnessPower / used.Length;
            allowed[row] = Math.Max(1 - spline.Precision[row] * allowed[row], LeastFreedom);
        }
    }

    // The log of the histogram under each term, with half a row added.
    private static double[] Start(SplineBasis basis, CellMasses data)
    {
        var start = basis.Zero();
        for (var term = 0; term < basis.Size; term++)
        {
            var first = Math.Max(term - SplineBasis.Degree, 0);
            var last = Math.Min(term + 1, data.Mass.Length);
            var mass = data.Mass[first..last].Sum() + 0.5 / data.Rows[first];
            start[term] = Math.Log(mass / (basis.Grid.Edges[last] - basis.Grid.Edges[first]));
        }

        return start;
    }

    private static double StandardDeviation(SplineBasis basis, CellMasses data)
    {
        var total = data.Mass.Sum();
        var mean = 0.0;
        var square = 0.0;
        for (var cell = 0; cell < data.Mass.Length; cell++)
        {
            var width = basis.Grid.Width(cell);
            var middle = basis.Grid.Edges[cell] + width / 2;
            mean += data.Mass[cell] / total * middle;
            square += data.Mass[cell] / total * (middle * middle + width * width / 12);
        }

        return Math.Sqrt(square - mean * mean);
    }
}
