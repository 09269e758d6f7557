using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Simulation;
using CounterfactualDensity.Summaries;
using CounterfactualDensity.Tests.Effects;

namespace CounterfactualDensity.Tests.Summaries;

public class BandTests
{
    private static readonly CrossFit Fit = TwoArms.Fit(TwoArms.Sample(SimulationDesign.Shape, 2000, seed: 1));
    private static readonly double[] Points = [.. Enumerable.Range(0, 201).Select(point => point / 200.0)];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(15)]
    public void The_band_holds_the_whole_curve_in_simulation(int size)
    {
        var (terms, curve) = Difference(size);
        var band = Bands.Of(Fit, curve, 0.95);
        var lower = Cholesky.Of(Fit.Covariance(Array.ConvertAll(terms, term => term.Gradient)))!.Lower;
        var random = new RandomStream(1, "errors");
        var cosines = Array.ConvertAll(Points, u => Cosines(size, u));
        var held = Enumerable
            .Range(0, 5000)
            .Average(_ =>
            {
                var errors = Matrix.Apply(
                    cosines,
                    Matrix.Apply(lower, Array.ConvertAll(terms, _ => random.NextNormal()))
                );
                return errors
                    .Index()
                    .All(error => Math.Abs(error.Item) <= band.BandUpper[error.Index] - band.Value[error.Index] + 1e-12)
                    ? 1.0
                    : 0;
            });
        Assert.InRange(held, 0.942, 0.964);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void A_choice_of_model_halves_the_bands_error_rate_and_leaves_the_intervals(int size)
    {
        var curve = Difference(size).Curve;
        var chosen = Bands.Of(Fit, curve, 0.9, chosen: true);
        Assert.Equal(Bands.Of(Fit, curve, 0.95).BandUpper, chosen.BandUpper, (left, right) =>
            Math.Abs(left - right) < 1e-6
        );
        Assert.Equal(Bands.Of(Fit, curve, 0.9).Upper, chosen.Upper);
    }

    [Fact]
    public void Pointwise_limits_are_Walds()
    {
        var curve = Difference(8).Curve;
        var band = Bands.Of(Fit, curve, 0.9);
        for (var point = 0; point < curve.Length; point += 10)
            Assert.Equal(Fit.Wald(curve[point], 0.9).Lower, band.Lower[point], 1e-6);
    }

    [Fact]
    public void A_curve_without_noise_has_no_width()
    {
        var band = Bands.Of(
            Fit,
            [new Linearised(1, new double[Fit.Size]), new Linearised(2, new double[Fit.Size])],
            0.95
        );
        Assert.Equal([1.0, 2], band.BandLower);
        Assert.Empty(Bands.Of(Fit, [], 0.95).Value);
    }

    [Fact]
    public void Ranges_are_where_the_band_excludes_zero()
    {
        var band = new Band(new double[6], [], [], BandLower: [1, 1, -3, -3, -1, 2], BandUpper: [3, 3, -1, -1, 1, 3]);
        Assert.Equal([(10.0, 20.0, true), (30, 40, false), (60, 60, true)], band.Ranges([10, 20, 30, 40, 50, 60]));
    }

    private static double[] Cosines(int size, double u) =>
        [.. Enumerable.Range(1, size).Select(term => Math.Sqrt(2) * double.CosPi(term * u))];

    private static (Linearised[] Terms, Linearised[] Curve) Difference(int size)
    {
        var quadrature = new Quadrature(Fit.Grid);
        Linearised[] terms =
        [
            .. Enumerable
                .Range(0, size)
                .Select(term =>
                    quadrature.Coefficients(Array.ConvertAll(quadrature.Nodes, u => Cosines(size, u)[term]))
                )
                .Select(coefficients => Fit.MeanOf(1, coefficients) - Fit.MeanOf(0, coefficients)),
        ];
        return (
            terms,
            Array.ConvertAll(Points, u =>
                Cosines(size, u).Zip(terms, (cosine, term) => cosine * term).Aggregate((sum, term) => sum + term)
            )
        );
    }
}
