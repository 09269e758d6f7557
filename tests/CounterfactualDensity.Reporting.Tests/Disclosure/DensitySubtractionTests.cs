using static CounterfactualDensity.Reporting.Tests.Disclosure.PublishedFiles;

namespace CounterfactualDensity.Reporting.Tests.Disclosure;

public sealed class DensitySubtractionTests : UnadjustedTrial
{
    private const string WithAtom = "outcomes: [{column: y, atoms: [0], range: [20, 80]}]";
    private const string WithRange = "outcomes: [{column: y, range: [20, 80]}]";

    // Three rows of arm 1 are at zero, and forty of arm 0.
    public DensitySubtractionTests() => Trial.With("y", row => row is < 3 or >= 360 ? 0 : Spread(row));

    [Theory]
    [InlineData("density: adaptive")]
    [InlineData("models: [{family: series, sizes: 3}]")]
    public void No_area_counts_a_small_point_mass(string density)
    {
        var (open, guarded) = Publish(WithAtom, density);
        double ByArea(PublishedFiles files) => Arm * (1 - files.Area("1"));
        double ByDifference(PublishedFiles files) => Arm * (1 - files.Area("0") - files.Area("1", "0"));

        Assert.Equal(3, ByArea(open), 0.05);
        Assert.Equal(3, ByDifference(open), 0.05);
        Assert.Equal(0, ByArea(guarded), 0.05);
        Assert.Equal(0, ByDifference(guarded), 0.05);
        Assert.Null(guarded.Estimate("atom", "1", "0"));
        Assert.Null(guarded.Estimate("atom_difference", "1", "0"));
        Assert.Equal(0.2, guarded.Estimate("atom", "0", "0")!.Value, 1e-3);
    }

    [Theory]
    [InlineData("lower")]
    [InlineData("upper")]
    [InlineData("band_lower")]
    [InlineData("band_upper")]
    public void The_bands_are_rescaled_with_the_curve_so_that_they_keep_no_trace_of_it(string limit)
    {
        var (open, guarded) = Publish(WithAtom);
        double Margin(PublishedFiles files, string arm, string reference, string side) =>
            files.Area(arm, reference, side) - files.Area(arm, reference);
        var opposite = limit.Contains("lower") ? limit.Replace("lower", "upper") : limit.Replace("upper", "lower");
        double Joined(PublishedFiles files) =>
            Margin(files, "1", "0", limit)
            / double.Hypot(Margin(files, "1", "", limit), Margin(files, "0", "", opposite));

        Assert.Equal(200.0 / 197, guarded.Area("1", column: limit) / open.Area("1", column: limit), 1e-3);
        Assert.Equal(Joined(open), Joined(guarded), 1e-3);
    }

    [Fact]
    public void A_rescaled_curve_says_so_and_the_other_arms_is_untouched()
    {
        var (open, guarded) = Publish(WithAtom);

        Assert.All([.. guarded.Curve("1"), .. guarded.Curve("1", "0")], point => Assert.Equal("1", point["rescaled"]));
        Assert.All(open.Curve("1"), point => Assert.Equal("0", point["rescaled"]));
        Assert.Equal(open.Curve("0"), guarded.Curve("0"));
        Assert.Contains("density is rescaled", guarded.Row("atom", "1", "0")!["note"]);
        Assert.Contains("For a = 1, a suppressed probability is spread over the curve", guarded.Report);
    }

    [Fact]
    public void The_mean_less_the_densitys_mean_does_not_count_a_small_point_mass()
    {
        var elsewhere = Enumerable.Range(3, Arm - 3).Average(Spread);
        var (open, guarded) = Publish(WithAtom);
        double Count(PublishedFiles files) => Arm * (1 - files.Estimate("mean", "1")!.Value / elsewhere);

        Assert.Equal(3, Count(open), 0.05);
        Assert.Equal(50, guarded.Estimate("mean", "1"));
        Assert.NotEqual(3, Count(guarded), 1.0);
        Assert.Equal(50, guarded.Estimate("mean", "0")!.Value + guarded.Estimate("mean_difference", "1")!.Value, 1e-9);
    }

    [Fact]
    public void Neither_the_area_nor_the_end_of_the_distribution_function_counts_rows_outside_the_range()
    {
        Trial.With("y", row => row < 2 ? 150 : Spread(row));
        var (open, guarded) = Publish(WithRange);

        Assert.Equal(2, Arm * (1 - open.Area("1")), 0.05);
        Assert.Equal(2, Arm * open.Steps("1")[^1], 0.05);
        Assert.Equal(0, Arm * (1 - guarded.Area("1")), 0.05);
        Assert.Equal([1], guarded.Steps("1"));
    }

    [Fact]
    public void An_adjusted_study_keeps_its_distribution_function_without_the_ends_that_count_few()
    {
        Trial.With("y", row => row < 2 ? 150 : Spread(row));
        var (open, guarded) = Publish(WithRange, "covariates: [x2]");

        Assert.Equal(2, Arm * open.Steps("1")[^1], 0.5);
        Assert.InRange(Arm * guarded.Steps("1")[^1], 4.5, 15);
        Assert.InRange(guarded.Steps("1").Length, 20, 60);
        Assert.Contains("Points are left out", guarded.Report);
    }

    [Fact]
    public void One_less_the_point_masses_does_not_count_the_few_rows_off_them()
    {
        Trial.With("y", row => row is < 3 or >= Arm ? Spread(row)
            : row < 100 ? 0
            : 100);
        var (open, guarded) = Publish("outcomes: [{column: y, atoms: [0, 100]}]");
        static double Rest(PublishedFiles files) =>
            Arm * (1 - (files.Estimate("atom", "1", "0") ?? 0) - (files.Estimate("atom", "1", "100") ?? 0));

        Assert.Equal(3, Rest(open), 0.05);
        Assert.Equal(100, Rest(guarded), 0.05);
        Assert.Empty(guarded.Curve("1"));
        Assert.DoesNotContain(guarded.Steps("1"), step => IsSmall(Arm * step));
        Assert.DoesNotContain(guarded.Analysis()["models"]!.AsArray(), model => (string?)model!["arm"] == "1");
    }

    [Theory]
    [InlineData("[30, 50], [30, 60]", "(30,50]", "(30,60]", -1, 1, 0)]
    [InlineData("[null, 50], [60, null]", "(-inf,50]", "(60,inf)", -1, -1, 1)]
    public void Two_stated_intervals_do_not_count_the_rows_between_them(
        string intervals,
        string first,
        string second,
        int ofFirst,
        int ofSecond,
        int whole
    )
    {
        // Whole numbers, of which only three rows of arm 1 have one from 51 to 60.
        Trial.With("y", row => row < 3 ? 55
            : Math.Round(Spread(row)) is var y && y is > 47 and < 64 ? y - 20
            : y);
        var (open, guarded) = Publish($"outcomes: [{{column: y, intervals: [{intervals}]}}]");
        double? Between(PublishedFiles files) =>
            Arm
            * (
                whole
                + ofFirst * files.Estimate("probability", "1", first)
                + ofSecond * files.Estimate("probability", "1", second)
            );

        Assert.Equal(3, Between(open)!.Value, 0.05);
        Assert.Contains(open.Steps("1"), step => IsSmall(Arm * step));
        Assert.Null(Between(guarded));
        Assert.NotNull(guarded.Estimate("probability", "1", first));
        Assert.Null(guarded.Estimate("probability_difference", "1", second));
        Assert.DoesNotContain(guarded.Steps("1"), step => IsSmall(Arm * step));
    }

    [Fact]
    public void The_steps_of_a_count_do_not_count_a_rare_value()
    {
        Trial.With("y", row => row == 0 ? 17 : row % 15);
        var (open, guarded) = Publish();

        Assert.Contains(open.Steps("1"), step => Math.Abs(Arm * step - 1) < 0.05);
        Assert.DoesNotContain(guarded.Steps("1"), step => IsSmall(Arm * step));
        Assert.Equal(15, guarded.Steps("1").Count(step => step > 0.01));
    }

    [Fact]
    public void A_quantile_on_a_small_point_mass_is_withheld()
    {
        var (open, guarded) = Publish(WithAtom, "quantiles: [0.01, 0.5]");

        Assert.Equal(0, open.Estimate("quantile", "1", "0.01"));
        Assert.Null(guarded.Estimate("quantile", "1", "0.01"));
        Assert.Null(guarded.Estimate("quantile_difference", "1", "0.01"));
        Assert.Equal(0, guarded.Estimate("quantile", "0", "0.01"));
        Assert.Equal(Number(open.Row("quantile", "1", "0.5")!["estimate"]), guarded.Estimate("quantile", "1", "0.5"));
    }

    [Fact]
    public void A_study_without_a_small_cell_loses_no_estimate_and_no_point()
    {
        Trial.With("y", row => row % 10 == 0 ? 0 : Spread(row));
        var (open, guarded) = Publish("outcomes: [{column: y, intervals: [[30, 50], [50, null]]}]");

        Assert.Equal(open.Estimates, guarded.Estimates);
        foreach (var part in new[] { "densities", "distributions", "models", "diagnostics" })
            Assert.Equal(open.Analysis()[part]!.ToJsonString(), guarded.Analysis()[part]!.ToJsonString());
    }
}
