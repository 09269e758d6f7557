using System.Globalization;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Summaries;
using CounterfactualDensity.Tests.Influence;

namespace CounterfactualDensity.Tests.Sensitivity;

public class BoundScoreTests
{
    private static readonly double[] Odds = [1, 1.2, 1.5, 2];

    [SkippableFact]
    public void The_published_nuisances_of_the_catheterisation_study_give_the_published_bounds()
    {
        var rows = File.ReadLines(Repository.PublicData("rhc_nuisances.csv"))
            .Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))
            .Select(row => new KnownRow(
                (int)row[0],
                row[1],
                row[2],
                [
                    [1 - row[3], row[3]],
                    [1 - row[4], row[4]],
                ],
                1
            ))
            .ToArray();
        var model = new SensitivityModel(FewValues([0, 1]), Population.All, Odds, []);
        var means = MeanScores(model, rows);
        double[] Differences(Side side) => Array.ConvertAll(Odds, odds =>
            {
                var part = means[SensitivityModel.MeanPart(1, side)];
                var rung = Array.IndexOf(model.Ladder, odds);
                return Math.Round(model.Grid.Spread * (part[model.Ladder.Length + rung] - part[rung]), 6);
            });

        Assert.Equal([-0.054842, -0.103272, -0.160210, -0.233110], Differences(Side.Low));
        Assert.Equal([-0.054842, -0.007580, 0.049656, 0.121945], Differences(Side.High));
    }

    // Each stratum, arm and value is a row weighted by its probability, so a mean over rows is an expectation.
    [Theory]
    [InlineData(TargetPopulation.All, 1)]
    [InlineData(TargetPopulation.All, 2)]
    [InlineData(TargetPopulation.Treated, 3)]
    public void The_bounds_solve_the_linear_programme(TargetPopulation kind, int seed)
    {
        double[] values = [-1, 0, 0.5, 3, 10];
        var random = new RandomStream(seed, "programme");
        double[] Law()
        {
            var masses = Array.ConvertAll(values, _ => 0.05 + random.NextUniform());
            return VectorMath.Scaled(1 / masses.Sum(), masses);
        }

        var strata = Enumerable
            .Range(0, 3)
            .Select(_ => (E: 0.1 + 0.8 * random.NextUniform(), Laws: new[] { Law(), Law() }))
            .ToArray();
        KnownRow[] rows =
        [
            .. from stratum in strata
            from arm in Gather.All(2)
            from slot in Gather.All(values.Length)
            let chance = (arm == 1 ? stratum.E : 1 - stratum.E) * stratum.Laws[arm][slot]
            select new KnownRow(arm, values[slot], stratum.E, stratum.Laws, chance),
        ];
        var grid = FewValues(values);
        var middle = OutcomeEvent.Between(grid, -0.5, 1);
        var model = new SensitivityModel(grid, new Population(kind, 1), [1.3, 4], [middle.Coefficients]);
        var means = MeanScores(model, rows);

        foreach (
            var (arm, side, odds) in from arm in Gather.All(2)
            from side in SensitivityModel.Sides
            from odds in model.Odds
            select (arm, side, odds)
        )
        {
            double Extreme(Func<double, double> of) =>
                strata.Sum(stratum =>
                {
                    var own = arm == 1 ? stratum.E : 1 - stratum.E;
                    var (inside, outside) =
                        kind == TargetPopulation.All ? (own, 1 - own) : (arm * stratum.E, (1 - arm) * stratum.E);
                    double[] gains = [.. values.Select(of)];
                    return inside * VectorMath.Dot(stratum.Laws[arm], gains)
                        + outside * BestVertex(stratum.Laws[arm], gains, odds, side);
                }) / strata.Sum(stratum => kind == TargetPopulation.All ? 1 : stratum.E);

            var mean = means[SensitivityModel.MeanPart(arm, side)][
                arm * model.Ladder.Length + Array.IndexOf(model.Ladder, odds)
            ];
            Assert.Equal(Extreme(y => y), grid.Centre + grid.Spread * mean, 1e-10);

            var law = means[SensitivityModel.LawPart(Array.IndexOf(model.Odds, odds), arm, side)]
                .Chunk(grid.Slots + 1)
                .ElementAt(arm);
            Assert.Equal(Extreme(y => y is > -0.5 and <= 1 ? 1 : 0), law[^1], 1e-10);
            foreach (var (slot, value) in values.Index())
                Assert.Equal(Extreme(y => y > value ? 1 : 0), law[(model.Slots.PlaceOf[slot] + 1)..^1].Sum(), 1e-10);
        }
    }

    // The twin is the score as Dorn, Guo and Kallus write it, for one threshold at a time. To that comes the allowance
    // for the corner, where Q is in a cell beside the threshold.
    [Fact]
    public void The_sums_match_a_loop_over_rows_with_weights_clusters_and_missing_outcomes()
    {
        const double Factor = 1.7;
        var cohort = InfluencePassTests.Awkward;
        var models = InfluencePassTests.Models;
        var (rows, y, grid) = cohort;
        var model = new SensitivityModel(grid, Population.All, [Factor], []);
        var sums = InfluencePass.Run(rows, y, grid, models, new AipwScore(1e-12), [cohort.All], model)[0].Bounds;
        var part = sums[SensitivityModel.LawPart(0, 1, Side.High)];
        var nuisances = new RowNuisances(cohort, models, clip: 0);
        var propensity = models.Treatment.Predict(rows)[1];

        foreach (var cell in new[] { 8, 30, 50 })
        {
            var upTo = OutcomeEvent.AtMost(grid, grid.Scale.FromUnit(grid.Edges[cell])).Coefficients;
            double Score(int row)
            {
                var m = 1 - VectorMath.Dot(upTo, nuisances.Mu(row, 1));
                var q = m > 1 / (1 + Factor) ? 1 : 0;
                var k = Math.Min(Factor * m, 1 - (1 - m) / Factor);
                if (rows.Arm[row] != 1 || double.IsNaN(y[row]))
                    return rows.Arm[row] == 1 ? m : k;
                var z = y[row] >= grid.Scale.FromUnit(grid.Edges[cell]) ? 1 : 0;
                var r = q + Math.Pow(Factor, Math.Sign(z - q)) * (z - q);
                return m + nuisances.Inverse(row, 1) * (propensity[row] * (z - m) + (1 - propensity[row]) * (r - k));
            }

            double Corner(int row)
            {
                var masses = new double[grid.Slots];
                model.Slots.Masses(nuisances.Mu(row, 1), masses);
                var cut = Gather.All(grid.Slots).First(place => masses[..(place + 1)].Sum() >= Factor / (1 + Factor));
                var isBeside = cut == model.Slots.PlaceOf[cell] || cut == model.Slots.PlaceOf[cell - 1];
                return isBeside ? (1 - propensity[row]) * masses[cut] * (Factor - 1 / Factor) / 4 : 0;
            }

            var units = cohort
                .All.GroupBy(row => rows.Cluster![row])
                .Select(unit => unit.Sum(row => rows.Weight![row] * (Score(row) + Corner(row))))
                .ToArray();
            var above = Gather.All(part.Size)[(part.Features + model.Slots.PlaceOf[cell])..];
            var square = above.Sum(one =>
                above.Sum(other => part.Products[OuterProducts.Index(Math.Max(one, other), Math.Min(one, other))])
            );
            Assert.Equal(units.Sum(), above.Sum(entry => part.Psi[entry]), 1e-6);
            Assert.Equal(units.Sum(unit => unit * unit), square, 1e-5);
        }
    }

    private static OutcomeGrid FewValues(double[] values) =>
        new(new OutcomeScale(OutcomeTransform.None, values[0], values[^1]), [], values, 0.25, 2);

    // Optimises the sum of r p g over 1 / L <= r <= L with the sum of r p = 1. A vertex has all but one r at a limit.
    private static double BestVertex(double[] law, double[] gains, double odds, Side side)
    {
        var best = double.NegativeInfinity;
        for (var free = 0; free < law.Length; free++)
        {
            for (var limits = 0; limits < 1 << law.Length; limits++)
            {
                double[] masses = [.. law.Select((mass, slot) => mass * ((limits >> slot & 1) == 1 ? odds : 1 / odds))];
                masses[free] += 1 - masses.Sum();
                if (masses[free] >= law[free] / odds - 1e-12 && masses[free] <= law[free] * odds + 1e-12)
                    best = Math.Max(best, (int)side * VectorMath.Dot(masses, gains));
            }
        }

        return (int)side * best;
    }

    private static double[][] MeanScores(SensitivityModel model, KnownRow[] rows)
    {
        var grid = model.Grid;
        var bounds = new BoundScore(model);
        var sums = Array.ConvertAll(bounds.Parts, part => new double[part.Length]);
        var total = 0.0;
        foreach (var row in rows)
        {
            double[] chances = [1 - row.E, row.E];
            var tilt = model.Population.Tilt(chances);
            var weights = new ScoreWeights(
                tilt,
                model.Population.Weight(tilt, row.Arm, chances[row.Arm], false),
                tilt / chances[row.Arm]
            );
            var observed = grid.FeaturesOf(row.Y);
            for (var arm = 0; arm < 2; arm++)
            {
                var mu = Matrix.Combine(row.Laws[arm], Array.ConvertAll(grid.Atoms, grid.FeaturesOf));
                var residual = arm == row.Arm ? weights.Residual : 0;
                var psi = Matrix.Combine([weights.Population - residual, residual], [mu, observed]);
                var shifts = ShiftWeights.Of(weights, arm == row.Arm, model.Population.ShareOutside(arm, chances[arm]));
                bounds.Evaluate(arm, mu, psi, observed, grid.SlotOf(row.Y), shifts);
            }

            total += row.Weight * weights.Population;
            foreach (var (sum, part) in sums.Zip(bounds.Parts))
                VectorMath.AddScaled(sum, row.Weight, part);
        }

        return Array.ConvertAll(sums, sum => VectorMath.Scaled(1 / total, sum));
    }

    /// <param name="Laws">[arm][value].</param>
    private sealed record KnownRow(int Arm, double Y, double E, double[][] Laws, double Weight);
}
