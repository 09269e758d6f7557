using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Summaries;
using CounterfactualDensity.Tests.Learners;

namespace CounterfactualDensity.Tests.Influence;

public class PopulationTests
{
    // The effect is 6 x, and the treated have a mean x of 0.6.
    private static readonly Cohort Modified = Cohort.Draw(4000, 2, (x, random) =>
    {
        var arm = random.NextUniform() < 0.2 + 0.6 * x[0] ? 1 : 0;
        return (arm, 6 * arm * x[0] + 2 * x[0] + random.NextNormal());
    });

    [Fact]
    public void The_treated_have_their_own_effect_and_their_own_observed_mean()
    {
        var treated = Modified.Fit(For(TargetPopulation.Treated)).Fit;
        Cohort.AssertNear(3, Cohort.Difference(Modified.Fit().Fit));
        Cohort.AssertNear(3.6, Cohort.Difference(treated));
        Assert.InRange(Cohort.Difference(treated).StandardError, 0.03, 0.07);
        Assert.Equal(
            Modified.Y.Where((_, row) => Modified.Rows.Arm[row] == 1).Average(),
            Means.Of(treated, 1, 0.95).Estimate.Value,
            1e-9
        );
    }

    // The twin knows only each tilt. It finds the weight by differentiating that numerically.
    [Theory]
    [InlineData(TargetPopulation.Treated, 2)]
    [InlineData(TargetPopulation.Overlap, 2)]
    [InlineData(TargetPopulation.Trimmed, 2)]
    [InlineData(TargetPopulation.Treated, 3)]
    [InlineData(TargetPopulation.Overlap, 3)]
    [InlineData(TargetPopulation.Trimmed, 3)]
    public void The_sums_match_a_loop_over_rows(TargetPopulation kind, int arms)
    {
        var cohort = Steep(arms);
        var (rows, y, grid) = cohort;
        var models = cohort.Train();
        var nuisances = new RowNuisances(cohort, models, clip: 0);
        var propensity = models.Treatment.Predict(rows);
        double Tilt(double[] chances) =>
            kind switch
            {
                TargetPopulation.Treated => chances[1],
                TargetPopulation.Overlap => 1 / chances.Sum(chance => 1 / chance),
                _ => chances.Min() > (arms == 2 ? 0.1 : 1.0 / 15) ? 1 : 0,
            };

        var size = arms * grid.Features;
        var units = Enumerable.Range(0, rows.Cluster![^1] + 1).Select(_ => new double[size + 1]).ToArray();
        var kept = 0;
        foreach (var row in cohort.All)
        {
            const double Step = 1e-7;
            var chances = Array.ConvertAll(propensity, own => own[row]);
            double[] Toward(double step) =>
                [.. chances.Select((chance, arm) => chance + step * ((arm == rows.Arm[row] ? 1 : 0) - chance))];
            var tilt = Tilt(chances);
            var weight = tilt + (Tilt(Toward(Step)) - Tilt(Toward(-Step))) / (2 * Step);
            var unit = units[rows.Cluster[row]];
            kept += tilt > 0 ? 1 : 0;
            unit[size] += rows.Weight![row] * weight;
            for (var entry = 0; entry < size; entry++)
            {
                var (arm, feature) = Math.DivRem(entry, grid.Features);
                var mu = nuisances.Mu(row, arm)[feature];
                var inverse = nuisances.Inverse(row, arm);
                var residual = inverse > 0 ? inverse * (grid.FeaturesOf(y[row])[feature] - mu) : 0;
                unit[entry] += rows.Weight[row] * (weight * mu + tilt * residual);
            }
        }

        var score = new AipwScore(1e-12) { Population = new(kind, 1) };
        var sums = InfluencePass.Run(rows, y, grid, models, score, [cohort.All])[0].Influence;
        Assert.Equal(kept, sums.Rows);
        Assert.Equal(kind == TargetPopulation.Trimmed, kept < rows.Count);
        Assert.Equal(units.Sum(unit => unit[size]), sums.Weight, 1e-4);
        for (var entry = 0; entry < size; entry++)
        {
            Assert.Equal(units.Sum(unit => unit[entry]), sums.Psi[entry], 1e-4);
            Assert.Equal(units.Sum(unit => unit[size] * unit[entry]), sums.WeightedPsi[entry], 1e-3);
            var product = sums.Products[OuterProducts.Index(size - 1, entry)];
            Assert.Equal(units.Sum(unit => unit[size - 1] * unit[entry]), product, 1e-3);
        }
    }

    [Fact]
    public void Rows_that_could_never_be_treated_caution_everyone_but_no_other_population()
    {
        var cohort = Cohort.Draw(3000, 2, (x, random) =>
        {
            var arm = x[0] > 0.3 && random.NextUniform() < 0.3 + 0.3 * x[1] ? 1 : 0;
            return (arm, arm + 2 * x[0] + x[1] + random.NextNormal());
        });

        var poor = cohort.Judge(cohort.Fit().Diagnostics).Single(check => check is { Name: "overlap", Arm: 1 });
        Assert.Contains("`population`", poor.Caution);
        foreach (var kind in new[] { TargetPopulation.Treated, TargetPopulation.Overlap, TargetPopulation.Trimmed })
        {
            var (fit, diagnostics) = cohort.Fit(For(kind));
            Assert.Empty(cohort.Cautions(diagnostics));
            Cohort.AssertNear(1, Cohort.Difference(fit));
        }
    }

    [Fact]
    public void Balance_is_measured_from_the_treated()
    {
        var checks = Modified.Judge(Modified.Fit(For(TargetPopulation.Treated)).Diagnostics);
        double Gap(string name, int arm) =>
            checks.Single(check => check.Name == name && check.Arm == arm && check.Term == "x0").Value;

        Assert.Equal(0, Gap("balance_before", 1), 1e-9);
        Assert.Equal(0, Gap("balance_after", 1), 1e-9);
        Assert.Equal(-0.2 / 0.28, Gap("balance_before", 0), 0.08);
        Assert.Equal(0, Gap("balance_after", 0), 0.08);
    }

    [Fact]
    public void No_row_stands_in_for_more_than_the_bound_on_a_few_treated()
    {
        var cohort = Steep(2) with { Y = Modified.Y[..600] };
        var rows = cohort.Rows with { Weight = null };
        var models = cohort.Train();
        var controls = Gather.Where(rows.Arm, (byte)0);
        double Heaviest(AipwScore score) =>
            InfluencePass
                .Run(rows, cohort.Y, cohort.Grid, models, score, [.. controls.Select(row => new[] { row }).Take(150)])
                .Max(sums => sums.Influence.ArmWeight[0]);

        var few = new Population(TargetPopulation.Treated, 1, ArmRows: 16);
        var bound = Math.Sqrt(16) * Math.Log(16) / 5 / Math.Min(1, 2 * models.Outcome.Share(0));
        Assert.Equal(bound, Heaviest(new AipwScore(0.01, scaleClip: true) { Population = few }), 1e-9);
        Assert.InRange(Heaviest(new AipwScore(0.01) { Population = few }), 1.2 * bound, 100);
    }

    private static CrossFitSettings For(TargetPopulation kind) =>
        new() { Score = new AipwScore(0.01, scaleClip: true) { Population = new(kind, 1) } };

    // Propensities that reach past the trimming limit, with weights, clusters and missing outcomes.
    private static Cohort Steep(int arms)
    {
        var cohort = Cohort.Draw(
            600,
            2,
            (x, random) =>
            {
                var arm = random.NextUniform() < 1 / (1 + Math.Exp(3 - 6 * x[0])) ? 1 : 0;
                arm = arms == 3 && random.NextUniform() < 0.3 ? 2 : arm;
                return (arm, random.NextUniform() < 0.2 * x[1] ? double.NaN : arm + x[0] + random.NextNormal());
            },
            arms
        );
        return cohort with
        {
            Rows = cohort.Rows with
            {
                Weight = [.. cohort.All.Select(row => 0.5 + row % 5 / 4.0)],
                Cluster = [.. cohort.All.Select(row => row / 3)],
            },
        };
    }
}
