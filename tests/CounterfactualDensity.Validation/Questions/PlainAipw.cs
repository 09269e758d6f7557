using CounterfactualDensity.Numerics;
using CounterfactualDensity.Validation.Stress;
using MathNet.Numerics.Distributions;

namespace CounterfactualDensity.Validation.Questions;

/// <summary>
/// The plain method for a population's mean difference: AIPW with logistic models of the arm and of being observed,
/// and a linear outcome model in each arm. Nothing is penalised, clipped or cross-fitted.
/// </summary>
internal sealed class PlainAipw
{
    private const double NoPenalty = 1e-6;

    // Each takes two of Newton's steps.
    private const int LogisticFits = 5;

    private readonly StressStudy _study;
    private readonly SparseRow[] _x;

    // [row][arm].
    private readonly double[][] _chances;
    private readonly double[][] _predicted;
    private readonly double[][] _observed;

    public PlainAipw(StressStudy study)
    {
        _study = study;
        var terms = Gather.All(study.Covariates.Length + 1);
        _x = [.. study.Y.Select((_, row) => new SparseRow(terms, [1, .. study.Covariates.Select(own => own[row])]))];
        var arms = Gather.All(study.Arm.Max() + 1);

        // Each arm against arm 0 gives the multinomial model's log odds.
        var logits = Array.ConvertAll(arms[1..], arm =>
            Fit(row => study.Arm[row] == 0 || study.Arm[row] == arm, row => study.Arm[row] == arm ? 1 : 0, true)
        );
        var outcomes = Array.ConvertAll(arms, arm =>
            Fit(row => study.Arm[row] == arm && IsSeen(row), row => study.Y[row], false)
        );
        var seen = Array.Exists(study.Y, double.IsNaN)
            ? Array.ConvertAll(arms, arm => Fit(row => study.Arm[row] == arm, row => IsSeen(row) ? 1 : 0, true))
            : null;
        _chances = Array.ConvertAll(_x, x =>
        {
            double[] odds = [1, .. logits.Select(model => model.Predict(x) / (1 - model.Predict(x)))];
            return VectorMath.Scaled(1 / odds.Sum(), odds);
        });
        _predicted = Array.ConvertAll(_x, x => Array.ConvertAll(outcomes, model => model.Predict(x)));
        _observed = Array.ConvertAll(_x, x => Array.ConvertAll(arms, arm => seen?[arm].Predict(x) ?? 1));
    }

    /// <summary>An arm less arm 0.</summary>
    public Estimate MeanDifference(TargetPopulation kind, int arm)
    {
        var unit = _study.Cluster ?? Gather.All(_x.Length);
        var scores = new double[unit.Max() + 1];
        var weights = new double[scores.Length];
        for (var row = 0; row < _x.Length; row++)
        {
            var own = _study.Arm[row];
            var tilt = TruePopulations.Tilt(kind, _chances[row]);
            var weight = kind switch
            {
                TargetPopulation.Treated => own == TruePopulations.Treated ? 1 : 0,
                TargetPopulation.Overlap => Math.Pow(tilt / _chances[row][own], 2),
                _ => tilt,
            };
            var residual = IsSeen(row) ? _study.Y[row] - _predicted[row][own] : 0;
            var sign = (own == arm ? 1 : 0) - (own == 0 ? 1 : 0);
            var correction = sign * tilt * residual / (_chances[row][own] * _observed[row][own]);
            var sampling = _study.Weight?[row] ?? 1;
            scores[unit[row]] += sampling * (weight * (_predicted[row][arm] - _predicted[row][0]) + correction);
            weights[unit[row]] += sampling * weight;
        }

        var value = scores.Sum() / weights.Sum();
        var squares = scores.Zip(weights, (score, weight) => Math.Pow(score - value * weight, 2)).Sum();
        var error = Math.Sqrt(squares) / weights.Sum();
        var margin = error * StudentT.InvCDF(0, 1, scores.Length - 1, 0.975);
        return new Estimate(value, error, value - margin, value + margin, double.NaN);
    }

    private bool IsSeen(int row) => !double.IsNaN(_study.Y[row]);

    private RidgeRegression Fit(Func<int, bool> isUsed, Func<int, double> target, bool logistic)
    {
        var rows = Gather.Where(_x.Length, isUsed);
        var terms = _x[0].Terms.Length;
        var model = new RidgeRegression(Gather.Rows(_x, rows), [.. rows.Select(target)], terms, 1, logistic)
        {
            Weight = _study.Weight is { } weight ? Gather.Rows(weight, rows) : null,
        };
        for (var fit = 0; fit < (logistic ? LogisticFits : 1); fit++)
            model.Fit(NoPenalty);
        return model;
    }
}
