using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Json;
using CounterfactualDensity.Reporting.Tests.Comparison;

namespace CounterfactualDensity.Reporting.Tests.Disclosure;

public sealed class ProfileTests : UnadjustedTrial
{
    [Theory]
    [InlineData(null)]
    [InlineData("rare")]
    public void A_few_blanks_or_rows_of_a_rare_level_look_like_none(string? odd)
    {
        string Profile(int rows, int minimum)
        {
            Trial.With("site", row => row < rows ? odd
                : row % 2 == 0 ? "north"
                : "south");
            var site = Column("site", minimum);
            return $"{site.Blanks} {site.Sampled} {string.Join(' ', site.Levels)}";
        }

        Assert.NotEqual(Profile(0, minimum: 0), Profile(4, minimum: 0));
        Assert.Equal(Profile(0, minimum: 5), Profile(4, minimum: 5));
    }

    [Fact]
    public void The_total_of_events_less_one_arms_does_not_give_the_others()
    {
        long Events(int inFirstArm, int minimum)
        {
            Trial.With("y", row => row < inFirstArm || row >= 2 * Arm - 20 ? 1 : 0);
            return Column("y", minimum).Levels.Values.Min();
        }

        Assert.Equal(23, Events(3, minimum: 0));
        Assert.Equal([20, 20], [Events(1, minimum: 5), Events(4, minimum: 5)]);
    }

    [Fact]
    public void No_decile_is_a_rows_value_or_follows_a_wild_one()
    {
        var deciles = Column("y", 5).Deciles;
        var highest = Array.IndexOf(Trial.Y, Trial.Y.Max());
        Trial.With("y", row => row == highest ? 98765.4 : Trial.Y[row]);

        Assert.Equal(9, deciles.Count);
        Assert.Empty(deciles.Intersect(Trial.Y));
        Assert.Equal(deciles, Column("y", 5).Deciles);
    }

    [Fact]
    public void A_column_with_few_values_shows_nothing_of_them()
    {
        Trial.With("site", row => row < 4 ? 4321.5 : null);
        var site = Column("site", 5);

        Assert.Equal((2 * Arm, 0, false), (site.Blanks, site.Sampled, site.IsConstant));
        Assert.Equal((0, 0, 0), (site.Levels.Count, site.Deciles.Count, site.Leans.Count));
    }

    [Fact]
    public void A_wide_profile_takes_a_few_hundred_bytes_a_column() =>
        Assert.InRange(ResultsJson.Write(new SyntheticRegistry(1, 1500, 2000).Results()).Length / 2000, 100, 300);

    private ProfiledColumn Column(string name, int minimum) =>
        Run(Trial, $"covariates: [{(name == "y" ? "" : name)}]", $"minimum_cell: {minimum}", "folds: 2")
            .Profile!.Columns.Single(column => column.Name == name);
}
