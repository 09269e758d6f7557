using System.Globalization;
using System.Text.RegularExpressions;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Figures;
using CounterfactualDensity.Reporting.Plots;

namespace CounterfactualDensity.Reporting.Tests.Report;

public sealed class PlotTests
{
    [Theory]
    [InlineData(0, 1190, "0 200 400 600 800 1,000")]
    [InlineData(-12_000, 58_000, "0 20k 40k")]
    [InlineData(-0.031, 0.012, "\u22120.03 \u22120.02 \u22120.01 0 0.01")]
    [InlineData(5, 5, "4.6 4.8 5.0 5.2 5.4")]
    public void An_even_axis_has_round_labels(double low, double high, string labels) =>
        Assert.Equal(labels, string.Join(' ', Axis.Linear("", low, high).Ticks.Select(tick => tick.Label)));

    [Fact]
    public void A_compressed_axis_is_labelled_in_the_outcomes_own_units()
    {
        var axis = Axis.Compressed("", new OutcomeScale(OutcomeTransform.Asinh, -50_000, 400_000, 2000));

        Assert.Equal(
            "\u221210k 0 10k 100k",
            string.Join(' ', axis.Ticks.OrderBy(tick => tick.Value).Select(tick => tick.Label))
        );
    }

    [Fact]
    public void A_thinned_path_passes_within_two_thousandths_of_every_point()
    {
        double[] x = [.. Enumerable.Range(0, 401).Select(i => i / 400.0)];
        double[] y = [.. x.Select(at => 0.5 + 0.4 * Math.Sin(25 * at * at))];
        var unit = Axis.Linear("", 0, 1);

        var numbers = Regex
            .Matches(new PathData(unit, unit).Line(x, y).ToString(), @"-?\d+")
            .Select(match => double.Parse(match.Value, CultureInfo.InvariantCulture))
            .Chunk(2)
            .ToList();

        var corners = new List<(double X, double Y)>();
        foreach (var step in numbers)
            corners.Add(corners.Count == 0 ? (step[0], step[1]) : (corners[^1].X + step[0], corners[^1].Y + step[1]));
        var drawn = corners
            .Zip(corners.Skip(1))
            .SelectMany(edge =>
                Enumerable
                    .Range(0, 501)
                    .Select(i =>
                        (
                            X: double.Lerp(edge.First.X, edge.Second.X, i / 500.0),
                            Y: double.Lerp(edge.First.Y, edge.Second.Y, i / 500.0)
                        )
                    )
            )
            .ToList();
        Assert.InRange(corners.Count, 10, 150);
        Assert.All(x.Zip(y), point =>
            Assert.InRange(
                drawn.Min(on => double.Hypot(on.X - 1000 * point.First, on.Y - 1000 * (1 - point.Second))),
                0,
                2
            )
        );
    }

    [Fact]
    public void A_long_tail_is_left_out_of_the_even_axis_and_its_probability_is_known()
    {
        // Log-normal with median 1,000: 88.7% of it lies below e^(1.21 x 1.5) times that.
        var scale = new OutcomeScale(OutcomeTransform.Log, 1, 1e6);
        double[] y = [.. Enumerable.Range(0, 401).Select(i => scale.FromUnit(i / 400.0))];
        double[] density =
        [
            .. y.Select(at =>
                Math.Exp(-Math.Pow(Math.Log(at / 1000) / 1.5, 2) / 2) / (at * 1.5 * Math.Sqrt(2 * Math.PI))
            ),
        ];
        var curve = new DensityCurve("a", "", "", y, density, density, density, density, density, []);

        Assert.InRange(OutcomeAxes.Readable("", [curve]).High, 4000, 12_000);
        Assert.Equal(0.113, OutcomeAxes.MassBeyond(Axis.Linear("", 1, 1000 * Math.Exp(1.21 * 1.5)), curve), 0.006);
    }
}
