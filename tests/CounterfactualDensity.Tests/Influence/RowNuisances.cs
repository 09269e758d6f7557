using CounterfactualDensity.Learners;
using CounterfactualDensity.Tests.Learners;

namespace CounterfactualDensity.Tests.Influence;

/// <summary>The fitted nuisances of each row, for transcriptions that do not use the sums.</summary>
internal sealed class RowNuisances
{
    private readonly Cohort _cohort;
    private readonly double[][] _probability;
    private readonly double[] _mu;

    public RowNuisances(Cohort cohort, Nuisances models, double clip)
    {
        var rows = cohort.Rows;
        var propensity = models.Treatment.Predict(cohort.Rows);
        var scratch = Array.Empty<int>();
        _cohort = cohort;
        _mu = new double[rows.Count * rows.Arms * cohort.Grid.Features];
        var prognoses = models.Outcome.Law.PredictByForests(rows, propensity, cohort.Grid, _mu, ref scratch);
        models.Outcome.Law.AddRidge(rows, prognoses, cohort.Grid, _mu);
        _probability =
        [
            .. propensity.Select(
                (own, arm) =>
                {
                    var observed = models.Outcome.Observed(rows, arm);
                    return own.Select((value, row) => Math.Max(value * (observed?[row] ?? 1), clip)).ToArray();
                }
            ),
        ];
    }

    public double[] Mu(int row, int arm) =>
        _mu.AsSpan((row * _cohort.Rows.Arms + arm) * _cohort.Grid.Features, _cohort.Grid.Features).ToArray();

    /// <summary>pi, clipped.</summary>
    public double Probability(int row, int arm) => _probability[arm][row];

    /// <summary>1(A = arm, Y observed) / pi.</summary>
    public double Inverse(int row, int arm) =>
        _cohort.Rows.Arm[row] == arm && !double.IsNaN(_cohort.Y[row]) ? 1 / _probability[arm][row] : 0;
}
