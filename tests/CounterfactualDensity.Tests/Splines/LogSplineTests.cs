using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Splines;
using CounterfactualDensity.Tests.Effects;
using MathNet.Numerics.Distributions;

namespace CounterfactualDensity.Tests.Splines;

public class LogSplineTests
{
    private static readonly Dictionary<string, Func<int, RandomStream, double>> Awkward = new()
    {
        ["Cauchy, far from zero"] = (_, random) => 1e4 + random.NextNormal() / random.NextNormal(),
        ["arms far apart"] = (arm, random) => 500 * arm + random.NextNormal(),
        ["one arm very narrow"] = (arm, random) => random.NextNormal() * (arm == 1 ? 1e-3 : 1),
        ["a narrow arm between empty cells"] = (arm, random) =>
            arm == 1 ? 50 + 0.05 * random.NextNormal() : 100 * random.NextIndex(2) + random.NextNormal(),
        ["a jump inside"] = (arm, random) => arm + 3 * random.NextUniform(),
        ["infinite at both ends"] = (_, random) => double.SinPi(2 * random.NextUniform()),
        ["a pole"] = (_, random) => Math.Pow(random.NextUniform(), 8),
        ["a short count"] = (_, random) => Math.Floor(-4 * Math.Log(random.NextUniform())),
        ["a comb"] = (_, random) => random.NextIndex(6) + 0.01 * random.NextNormal(),
        ["mostly zero"] = (_, random) => random.NextUniform() < 0.7 ? 0 : Math.Exp(2 * random.NextNormal()),
    };

    public static TheoryData<string> AwkwardNames => [.. Awkward.Keys];

    [Theory]
    [MemberData(nameof(AwkwardNames))]
    public void An_awkward_outcome_gets_a_density_inside_its_band(string name)
    {
        var cases =
            from rows in new[] { 60, 400, 20_000 }
            from seed in Enumerable.Range(1, 3)
            select TwoArms.Fit(TwoArms.Trial(rows, seed, Awkward[name]));
        foreach (var fit in cases.Where(fit => fit.Grid.HasDensity))
        {
            LogSpline[] densities = [LogSpline.Of(fit, 0), LogSpline.Of(fit, 1)];
            Assert.All(densities, density => Assert.Null(density.Failure));
            var points = CurvePoints.Resolving(densities);
            var curves = Array.ConvertAll(densities, density => new PosteriorCurve(density, points));
            foreach (var band in new[] { curves[0].Band(0.95), curves[1].Band(0.95), curves[1].Less(curves[0], 0.95) })
            {
                double[][] rising = [band.BandLower, band.Lower, band.Value, band.Upper, band.BandUpper];
                Assert.All(rising, limits => Assert.True(Array.TrueForAll(limits, double.IsFinite)));
                Assert.All(rising.Zip(rising[1..]), pair =>
                    Assert.True(VectorMath.Difference(pair.Second, pair.First).Min() >= 0)
                );
            }

            // As a reader would find it, from the reported points.
            Assert.All(densities, density => Assert.Equal(density.Data.Total, Area(points, density.At(points)), 0.02));
        }
    }

    [Fact]
    public void Mirroring_the_outcome_mirrors_the_curve()
    {
        var rows = TwoArms.Trial(2000, 1, (_, random) => -Math.Log(random.NextUniform() * random.NextUniform()));
        var points = CurvePoints.Even();
        var curve = LogSpline.Of(TwoArms.Fit(rows), 0).At(points);
        var mirrored = LogSpline.Of(TwoArms.Fit([.. rows.Select(row => row with { Y = 7 - 3 * row.Y })]), 0).At(points);

        Assert.All(curve.Zip(mirrored.Reverse()), pair => Assert.Equal(pair.First, pair.Second, 0.005 * curve.Max()));
    }

    [Fact]
    public void The_error_on_a_sharp_peak_falls_as_the_rows_grow()
    {
        var found = Array.ConvertAll([1_000, 10_000, 100_000], Measure);

        Assert.All(found.Zip(found[1..]), pair => Assert.InRange(pair.Second / pair.First, 0.1, 0.7));

        static double Measure(int rows)
        {
            var fit = TwoArms.Fit(
                TwoArms.Trial(rows, 1, (_, random) => random.NextNormal() * (random.NextUniform() < 0.3 ? 0.1 : 1))
            );
            var density = LogSpline.Of(fit, 0);
            var points = CurvePoints.Even(2001);
            var truth = points
                .Select(fit.Grid.Scale.FromUnit)
                .Select(y => (0.3 * Normal.PDF(0, 0.1, y) + 0.7 * Normal.PDF(0, 1, y)) / fit.Grid.Scale.Jacobian(y));
            return Area(points, [.. density.At(points).Zip(truth, (own, real) => Math.Abs(own - real))]);
        }
    }

    [Theory]
    [InlineData(500, 64)]
    [InlineData(200_000, 64)]
    [InlineData(400_000, 72)]
    [InlineData(1_000_000, 80)]
    [InlineData(10_000_000, 104)]
    public void The_cells_grow_with_the_rows(int rows, int cells) => Assert.Equal(cells, GridChoice.CellsFor(rows));

    [Fact]
    public void A_band_allows_for_clusters_that_move_together()
    {
        const int Studies = 100;
        var held = Enumerable.Range(1, Studies).Count(Holds);
        Assert.InRange(held, Studies - 15, Studies);

        static bool Holds(int seed)
        {
            var random = new RandomStream(seed, "clusters");
            double[] shifts = [.. Enumerable.Range(0, 60).Select(_ => 0.6 * random.NextNormal())];
            Observation[] rows =
            [
                .. Enumerable
                    .Range(0, 6000)
                    .Select(row => new Observation(
                        row / 100 % 2,
                        shifts[row / 100] + 0.8 * random.NextNormal(),
                        Cluster: row / 100
                    )),
            ];
            var fit = TwoArms.Fit(rows);
            var values = Array.ConvertAll(CurvePoints.Even(41), share => 4 * share - 2);
            var band = new PosteriorCurve(LogSpline.Of(fit, 0), Array.ConvertAll(values, fit.Grid.Scale.ToUnit)).Band(
                0.95
            );
            var truth = values.Select(y => Normal.PDF(0, 1, y) / fit.Grid.Scale.Jacobian(y));
            return truth
                .Index()
                .All(point => band.BandLower[point.Index] <= point.Item && point.Item <= band.BandUpper[point.Index]);
        }
    }

    [Fact]
    public void A_small_arm_is_cautioned_and_one_without_a_continuous_part_fails()
    {
        var fit = TwoArms.Fit(TwoArms.Trial(60, 1, (arm, random) => arm == 0 ? 0 : 1 + random.NextUniform()));

        Assert.Contains("too few outcomes inside the range", LogSpline.Of(fit, 0).Failure);
        Assert.Contains("few outcomes for a density", LogSpline.Of(fit, 1).Caution);
    }

    private static double Area(double[] points, double[] heights) =>
        Enumerable
            .Range(1, points.Length - 1)
            .Sum(point => (heights[point - 1] + heights[point]) / 2 * (points[point] - points[point - 1]));
}
