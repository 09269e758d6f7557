using CounterfactualDensity.Distances;
using CounterfactualDensity.Effects;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Models;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pilot;
using CounterfactualDensity.Selection;
using CounterfactualDensity.Summaries;
using CounterfactualDensity.Tests.Learners;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace CounterfactualDensity.Tests.Influence;

/// <summary>
/// Estimates from the sums against the paper's formulas, applied to each row's own outcome with the same nuisance fits.
/// They must agree within 0.1 standard errors, and their standard errors within 2%.
/// </summary>
public class RowByRowTests
{
    private const int Folds = 5;
    private static readonly Cohort Data = WithMissingOutcomes(Cohort.Shape(2000, 1));
    private static readonly Quadrature Rule = new(Data.Grid, 6);
    private static readonly (Row[] Rows, InfluenceSums Sums)[] ByFold = FitFolds();
    private static readonly CrossFit Fit = new(
        Data.Grid,
        [
            [.. ByFold.Select(fold => fold.Sums)],
        ]
    );
    private static readonly Row[] Rows = [.. ByFold.SelectMany(fold => fold.Rows)];

    [Fact]
    public void Means_and_their_difference_agree()
    {
        var control = Phi(Rows, 0, y => y);
        var treated = Phi(Rows, 1, y => y);
        AssertAgree(treated, Means.Of(Fit, 1, 0.95).Estimate);
        AssertAgree([.. treated.Zip(control, (left, right) => left - right)], Cohort.Difference(Fit));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Fifteen_cosine_coefficients_agree(int arm)
    {
        var coefficients = Series(arm, 15).Coefficients;
        Assert.Equal(15, coefficients.Count);
        foreach (var (index, coefficient) in coefficients.Index())
            AssertAgree(Phi(Rows, arm, y => Cosine(index + 1, y)), coefficient);
    }

    // The mean of  integral of g^2 - 2 phi(g),  with g fitted without the row's fold and made a valid density.
    [Theory]
    [InlineData(0, 2)]
    [InlineData(1, 8)]
    public void The_pseudo_risk_agrees(int arm, int size)
    {
        var scores = ByFold.SelectMany(fold =>
        {
            Row[] others = [.. Rows.Except(fold.Rows)];
            var beta = Enumerable
                .Range(1, size)
                .Select(term => Phi(others, arm, y => Cosine(term, y)).Mean())
                .ToArray();
            double Curve(double y) => 1 + beta.Select((value, index) => value * Cosine(index + 1, y)).Sum();
            var shift = ValidDensity.Shift(Array.ConvertAll(Rule.Nodes, Curve), Rule.Weights);
            double G(double y) => Math.Max(Curve(y) - shift, 0);
            var squared = Integral(y => G(y) * G(y));
            return Phi(fold.Rows, arm, G).Select(phi => squared - 2 * phi);
        });
        AssertAgree([.. scores], Series(arm, size).Risk);
    }

    // The mean of  2 (phi_1(p1 - p0) - phi_0(p1 - p0)) - integral of (p1 - p0)^2,  where the pilots are smoothed means
    // of eta.
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_l2_effect_agrees(bool pooled)
    {
        var smoother = Smoother.For(Rule, Math.Min(Fit.Total.ObservedRows(0), Fit.Total.ObservedRows(1)));
        var scores = (pooled ? [Rows] : ByFold.Select(fold => fold.Rows)).SelectMany(rows =>
        {
            var gap = smoother.Apply([
                .. Rule.Nodes.Select((_, node) => rows.Average(row => row.Eta[1][node] - row.Eta[0][node])),
            ]);
            Func<double, double> delta = Interpolate.Linear(Rule.Nodes, gap).Interpolate;
            var squared = Integral(y => delta(y) * delta(y));
            return Phi(rows, 1, delta)
                .Zip(Phi(rows, 0, delta), (treated, control) => 2 * (treated - control) - squared);
        });
        var settings = new EffectSettings(pooled ? EffectEstimator.Pooled : EffectEstimator.OneStep);
        AssertAgree([.. scores], DensityEffect.Fit(Fit, 1, 0, KnownDistances.L2, settings, 0.95, 1).Estimate);
    }

    // phi_a(T) = 1(A = a, Y observed) / pi_a(X) * (T(Y) - integral of T eta_a) + integral of T eta_a
    private static double[] Phi(Row[] rows, int arm, Func<double, double> function)
    {
        var weighted = Rule.Nodes.Select((y, node) => Rule.Weights[node] * function(y)).ToArray();
        return Array.ConvertAll(rows, row =>
        {
            var expected = 0.0;
            for (var node = 0; node < weighted.Length; node++)
                expected += weighted[node] * row.Eta[arm][node];
            return expected + (row.Inverse[arm] > 0 ? row.Inverse[arm] * (function(row.Y) - expected) : 0);
        });
    }

    private static void AssertAgree(double[] byRow, Estimate fromSums)
    {
        var error = byRow.StandardDeviation() / Math.Sqrt(byRow.Length);
        Assert.Equal(byRow.Mean(), fromSums.Value, 0.1 * error);
        Assert.Equal(error, fromSums.StandardError, 0.02 * error);
    }

    private static double Cosine(int term, double y) => Math.Sqrt(2) * double.CosPi(term * y);

    private static double Integral(Func<double, double> function) => Rule.Integrate([.. Rule.Nodes.Select(function)]);

    private static CandidateResult Series(int arm, int size)
    {
        var candidate = Candidate.Fit(
            Fit,
            null,
            arm,
            new ModelSpec(ModelFamily.Series, BasisKind.Cosine, KnownDistances.L2, size),
            KnownDistances.L2
        );
        return ModelChoice.Choose(Fit, null, arm, [candidate], SelectionSettings.Default, 0.95).Candidates[0];
    }

    private static Cohort WithMissingOutcomes(Cohort cohort) =>
        cohort with
        {
            Y = [.. cohort.Y.Select((y, row) => row % 6 == 0 ? double.NaN : y)],
        };

    private static (Row[], InfluenceSums)[] FitFolds()
    {
        var folds = FoldAssignment.Assign(Data.Rows.Arm, null, Folds, 1);
        return
        [
            .. Enumerable
                .Range(0, Folds)
                .Select(fold =>
                {
                    var models = Data.Take([.. Data.All.Where(row => folds[row] != fold)]).Train();
                    var heldOut = Data.Take([.. Data.All.Where(row => folds[row] == fold)]);
                    var nuisances = new RowNuisances(heldOut, models, 0.01);
                    var rows = Array.ConvertAll(heldOut.All, row => new Row(
                        heldOut.Y[row],
                        [nuisances.Inverse(row, 0), nuisances.Inverse(row, 1)],
                        [Rule.Density(nuisances.Mu(row, 0)), Rule.Density(nuisances.Mu(row, 1))]
                    ));
                    return (rows, heldOut.Pass(models).Influence);
                }),
        ];
    }

    /// <param name="Eta">The conditional density: [arm][node].</param>
    private sealed record Row(double Y, double[] Inverse, double[][] Eta);
}
