using System.Globalization;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Simulation;
using MathNet.Numerics.Distributions;

namespace CounterfactualDensity.Tests.Outcomes;

public class GridChoiceTests
{
    private static readonly Dictionary<string, Func<RandomStream, double>> Outcomes = new()
    {
        ["normal"] = random => 70 + 12 * random.NextNormal(),
        ["exponential"] = random => -Math.Log(random.NextUniform()),
        ["cost"] = random => Math.Exp(7 + 1.4 * random.NextNormal()),
        ["cost or nothing"] = random =>
            random.NextUniform() < 0.3 ? 0 : Math.Round(Math.Exp(7 + 1.4 * random.NextNormal()), 2),
        ["gain or loss"] = random => (random.NextUniform() < 0.3 ? -1 : 1) * Math.Exp(1.5 * random.NextNormal()),
        ["floor and ceiling"] = random => Math.Clamp(random.NextNormal(), -1.5, 1),
        ["whole kilograms"] = random => Math.Round(70 + 6 * random.NextNormal()),
        ["nearest five"] = random => 5 * Math.Round(16 + 3 * random.NextNormal()),
        ["often the nearest five"] = random =>
            random.NextUniform() < 0.5
                ? 5 * Math.Round(16 + 3 * random.NextNormal())
                : Math.Round(80 + 15 * random.NextNormal()),
        ["visits"] = random => Math.Floor(-4 * Math.Log(random.NextUniform())),
        ["visits or none"] = random => random.NextUniform() < 0.5 ? 0 : Math.Floor(-8 * Math.Log(random.NextUniform())),
    };

    public static TheoryData<string> Names => [.. Outcomes.Keys];

    [Theory]
    [InlineData("normal", "None")]
    [InlineData("exponential", "None")]
    [InlineData("cost", "Log")]
    [InlineData("cost or nothing", "Log", 0.0)]
    [InlineData("gain or loss", "Asinh")]
    [InlineData("floor and ceiling", "None", -1.5, 1.0)]
    [InlineData("whole kilograms", "None")]
    [InlineData("nearest five", "None")]
    [InlineData("often the nearest five", "None")]
    [InlineData("visits", "None")]
    [InlineData("visits or none", "None", 0.0)]
    public void The_transform_and_atoms_suit_the_outcome_at_any_size(
        string name,
        string transform,
        params double[] atoms
    )
    {
        foreach (var (rows, seed) in new[] { (1000, 1), (1000, 2), (5000, 3), (150_000, 4) })
        {
            var grid = Choose(Draw(name, rows, seed));
            Assert.Equal(transform, grid.Scale.Transform.ToString());
            Assert.Equal(atoms, grid.Atoms);
            Assert.Equal((0, 1), (grid.Edges[0], grid.Edges[^1]));
            Assert.All(Enumerable.Range(0, grid.Cells), cell => Assert.True(grid.Width(cell) > 0));
        }
    }

    // Exact quantiles of log-normal laws, whose tails have the lengths 4.9, 7.3 and 9.
    [Theory]
    [InlineData(0.5, 0, "None")]
    [InlineData(0.85, 0, "Log")]
    [InlineData(0.85, -1, "None")]
    [InlineData(1, -1, "Asinh")]
    public void Logarithms_need_shorter_tails_than_asinh(double spread, double shift, string transform) =>
        Assert.Equal(
            transform,
            Choose([
                .. Enumerable.Range(0, 5000).Select(row => shift + LogNormal.InvCDF(0, spread, (row + 0.5) / 5000)),
            ])
                .Scale.Transform.ToString()
        );

    [Theory]
    [InlineData(15, 64)]
    [InlineData(40, 160)]
    public void No_cell_is_wide_or_crowded(int modelSize, int cells)
    {
        var y = SimulationDesign.Peaks.Sample(20_000, 1).Y;
        var grid = GridChoice.Choose(y, null, null, null, modelSize);
        Assert.Equal((cells, y.Min(), y.Max()), (grid.Cells, grid.Scale.Low, grid.Scale.High));
        Assert.All(Enumerable.Range(0, cells), cell => Assert.InRange(grid.Width(cell), 0, 2.0 / cells));
        Assert.All(y.CountBy(grid.SlotOf), slot => Assert.InRange(slot.Value, 0, 2.0 / cells * y.Length));
    }

    [Theory]
    [InlineData("whole kilograms")]
    [InlineData("nearest five")]
    [InlineData("often the nearest five")]
    [InlineData("visits")]
    public void Heaps_do_not_make_the_density_spiky(string name)
    {
        var y = Draw(name, 30_000, 1);
        var grid = Choose(y);
        var features = new double[grid.Features];
        foreach (var (value, count) in y.CountBy(value => value))
        {
            foreach (var (feature, height) in grid.FeaturesOf(value).Index())
                features[feature] += count * height;
        }

        // A curve with one peak travels twice its height; each spike adds as much again.
        var density = new Quadrature(grid).Density(features);
        Assert.InRange(
            density.Zip(density.Skip(1), (left, right) => Math.Abs(right - left)).Sum() / density.Max(),
            0.9,
            2.6
        );
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_change_of_units_leaves_the_cells_as_they_were(string name)
    {
        var y = Draw(name, 3000, 5);
        var grid = Choose(y);
        var shift = grid.Scale.Transform == OutcomeTransform.None ? -273.15 : 0;
        var moved = Choose([.. y.Reverse().Select(value => 2.2 * value + shift)]);
        Assert.Equal(grid.Scale.Transform, moved.Scale.Transform);
        Assert.Equal(grid.Edges, moved.Edges, (left, right) => Math.Abs(left - right) < 1e-9);
        Assert.Equal(y.Select(grid.SlotOf), y.Select(value => moved.SlotOf(2.2 * value + shift)));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_wild_value_falls_outside_the_range_and_changes_nothing_else(string name)
    {
        var y = Draw(name, 800, 6);
        var tame = Choose(y);
        var wild = Choose([.. y, 1e12]);
        Assert.Equal(
            (tame.Scale.Transform, tame.Scale.Low, tame.Scale.High),
            (wild.Scale.Transform, wild.Scale.Low, wild.Scale.High)
        );
        Assert.Equal(wild.Slots - 1, wild.SlotOf(1e12));
    }

    [Fact]
    public void A_few_valued_outcome_has_atoms_only_even_for_a_value_seen_once_in_many_rows()
    {
        var grid = Choose([
            .. Enumerable
                .Range(0, 400_000)
                .Select(row =>
                    row == 77 ? 9
                    : row % 3 == 0 ? double.NaN
                    : row % 2
                ),
        ]);
        Assert.False(grid.HasDensity);
        Assert.Equal([0, 1, 9], grid.Atoms);
    }

    [Fact]
    public void A_rare_continuous_part_keeps_its_whole_range()
    {
        var grid = Choose([
            .. Enumerable.Range(0, 400_000).Select(row => row % 10_000 == 0 ? 1 + Math.Sqrt(row) : -0.0),
        ]);
        Assert.Equal([0], grid.Atoms);
        Assert.Equal((1, 1 + Math.Sqrt(390_000)), (grid.Scale.Low, grid.Scale.High));
    }

    [Fact]
    public void Stated_settings_are_kept()
    {
        var grid = GridChoice.Choose(
            Draw("cost or nothing", 2000, 1),
            OutcomeTransform.Asinh,
            (0, 25_000),
            [100, 0, 100],
            15
        );
        Assert.Equal((OutcomeTransform.Asinh, 0, 25_000), (grid.Scale.Transform, grid.Scale.Low, grid.Scale.High));
        Assert.Equal([0, 100], grid.Atoms);
        Assert.Empty(GridChoice.Choose(Draw("cost or nothing", 2000, 1), null, null, [], 15).Atoms);
    }

    [Fact]
    public void What_cannot_be_used_is_refused_with_its_cause()
    {
        var y = Draw("gain or loss", 100, 1);
        Refused("missing in every row", () => Choose([double.NaN, double.NaN]));
        Refused("constant", () => Choose([3, double.NaN, 3]));
        Refused("infinite", () => Choose([.. y, double.NegativeInfinity]));
        Refused("needs positive values", () => GridChoice.Choose(y, OutcomeTransform.Log, null, null, 15));
        Refused("starts above zero", () => GridChoice.Choose(y, OutcomeTransform.Log, (0, 5), null, 15));
        Refused("the lower first", () => GridChoice.Choose(y, null, (5, 5), null, 15));
        Refused("Widen `range`", () => GridChoice.Choose(y, null, (1e8, 1e9), null, 15));
        Refused("finite", () => GridChoice.Choose(y, null, null, [double.NaN], 15));

        static void Refused(string cause, Func<OutcomeGrid> choice) =>
            Assert.Contains(cause, Assert.Throws<UnusableOutcomeException>(choice).Message, StringComparison.Ordinal);
    }

    [SkippableTheory]
    [InlineData("ACTG175.txt", "cd496", "None")]
    [InlineData("NHEFS.csv", "wt82_71", "None")]
    [InlineData("401k.csv", "net_tfa", "Asinh", 0.0)]
    [InlineData("lalonde.tab", "re78", "None", 0.0, 25564.67)] // The survey capped earnings there.
    public void Public_outcomes_get_the_expected_grid(
        string file,
        string column,
        string transform,
        params double[] atoms
    )
    {
        var lines = File.ReadAllLines(Repository.PublicData(file))
            .Select(line => line.Replace("\"", "", StringComparison.Ordinal).Split(',', ' ', '\t'))
            .ToArray();
        var fromEnd = ^(lines[0].Length - Array.IndexOf(lines[0], column));
        var y = lines
            .Skip(1)
            .Select(line =>
                double.TryParse(line[fromEnd], CultureInfo.InvariantCulture, out var value) ? value : double.NaN
            )
            .ToArray();
        var grid = Choose(y);
        var continuous = y.Where(value => !double.IsNaN(value) && !atoms.Contains(value)).ToArray();
        Assert.Equal(atoms, grid.Atoms);
        Assert.Equal(
            (transform, continuous.Min(), continuous.Max()),
            (grid.Scale.Transform.ToString(), grid.Scale.Low, grid.Scale.High)
        );
        Assert.InRange(grid.Cells, 56, 64);
    }

    private static OutcomeGrid Choose(double[] y) => GridChoice.Choose(y, null, null, null, 15);

    private static double[] Draw(string name, int rows, int seed)
    {
        var random = new RandomStream(seed, name);
        return [.. Enumerable.Range(0, rows).Select(_ => Outcomes[name](random))];
    }
}
