using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Studies;
using static CounterfactualDensity.Pipeline.Tests.Studies.StudyText;

namespace CounterfactualDensity.Pipeline.Tests.Preparation;

public sealed class CovariatePatternTests
{
    private static readonly string[] Header =
    [
        "",
        "dx_b",
        "A",
        "y",
        "age",
        "DX_a",
        "dx_10",
        "w",
        "site",
        "ill?",
        "ills",
    ];

    [Theory]
    [InlineData("covariates: [age, 'dx_*']", "age dx_b DX_a dx_10")]
    [InlineData("covariates: ['dx_?']", "dx_b DX_a")]
    [InlineData("covariates: [dx_A, 'dx_*', '*_1*', AGE]", "DX_a dx_b dx_10 age")]
    [InlineData("covariates: ['ill?', 'a*']", "ill? age")]
    [InlineData("covariates: ['*']\nweights: w\ncluster: site", "dx_b age DX_a dx_10 ill? ills")]
    [InlineData("covariates: ['?', 's*']\nsubgroups: [site]", "w site")]
    public void A_pattern_gives_the_columns_without_another_role_once_and_in_order(string lines, string expected) =>
        Assert.Equal(expected.Split(' '), Expanded(lines, Header).Covariates);

    [Fact]
    public void A_pattern_under_categorical_matches_only_covariates() =>
        Assert.Equal(
            ["dx_b", "DX_a", "age"],
            Expanded("covariates: ['dx_?', 'ag*']\ncategorical: ['dx*', age]", Header).Categorical
        );

    [Theory]
    [InlineData(
        "covariates: ['rx_*']",
        "covariates: 'rx_*' is not the name of a column, and as a pattern it matches no"
    )]
    [InlineData("covariates: ['y*']", "matches no column that has no other role.")]
    [InlineData("covariates: [age]\ncategorical: ['dx_*']", "as a pattern it matches no covariate.")]
    [InlineData("covariates: ['dx_*']\ncategorical: [dx_c]", "'dx_c' is under categorical, but is not a covariate.")]
    [InlineData("covariates: [age]\ncategorical: ['ill?']", "'ill?' is under categorical, but is not a covariate.")]
    public void A_pattern_or_a_code_that_finds_nothing_is_refused(string lines, string problem) =>
        Assert.Contains(problem, Assert.Throws<InputException>(() => Expanded(lines, Header)).Message);

    [Fact]
    public void The_limit_on_covariates_holds_for_what_the_patterns_match()
    {
        string[] header = ["a", "y", .. Enumerable.Range(0, 5001).Select(index => $"x{index}")];

        Assert.Equal(5000, Expanded("covariates: ['*']", header[..^1]).Covariates.Count);
        Assert.StartsWith(
            "covariates comes to 5,001 columns once its patterns are matched, and the limit is 5,000.",
            Assert.Throws<InputException>(() => Expanded("covariates: ['*']", header)).Message
        );
    }

    private static Study Expanded(string lines, string[] header)
    {
        var study = CovariatePatterns.Expand(Parse(With(lines)), header);
        CovariatePatterns.CheckCategorical(study);
        return study;
    }
}
