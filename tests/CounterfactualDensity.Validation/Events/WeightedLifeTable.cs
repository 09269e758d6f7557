using CounterfactualDensity.Numerics;
using CounterfactualDensity.Validation.Stress;

namespace CounterfactualDensity.Validation.Events;

/// <summary>
/// The plain method: each arm's Kaplan-Meier or Aalen-Johansen curve, weighted by a logistic propensity that is linear
/// in the covariates. It takes censoring to be independent of them.
/// </summary>
internal static class WeightedLifeTable
{
    private const double NoPenalty = 1e-6;

    // Each takes two of Newton's steps.
    private const int LogisticFits = 3;

    /// <summary>[arm].</summary>
    public static RiskSteps[] Of(Patient[] patients, bool amongTreated)
    {
        // Taking off the first row's values keeps a calendar year from swamping the intercept.
        var origin = Array.ConvertAll(patients[0].X, value => value > 1000 ? value : 0);
        var x = Array.ConvertAll(patients, patient => Sparse([1, .. patient.X.Zip(origin, (own, zero) => own - zero)]));
        var arms = Array.ConvertAll(patients, patient => (double)patient.Arm);
        var model = new RidgeRegression(x, arms, origin.Length + 1, 1, logistic: true)
        {
            Weight = Array.ConvertAll(patients, patient => patient.Weight),
        };
        for (var fit = 0; fit < LogisticFits; fit++)
            model.Fit(NoPenalty);
        return [Curve(0), Curve(1)];

        RiskSteps Curve(int arm) =>
            new(Gather.Where(x.Length, row => arms[row] == arm).Select(row => (patients[row].Seen, Weight(row))));

        double Weight(int row)
        {
            var treated = model.Predict(x[row]);
            return patients[row].Weight * (amongTreated ? treated : 1) / (arms[row] == 1 ? treated : 1 - treated);
        }
    }

    private static SparseRow Sparse(double[] values)
    {
        var terms = Gather.Where(values.Length, term => values[term] != 0);
        return new SparseRow(terms, Gather.Rows(values, terms));
    }
}
