namespace CounterfactualDensity.Docs.Tests.Tutorial;

public sealed class ExcerptTests
{
    [Theory]
    [InlineData("Mean   -0.27\n  in 219 rows", true)]
    [InlineData("Mean -0.28 in 219 rows", true)]
    [InlineData("Mean -0.29 in 219 rows", false)]
    [InlineData("Mean 0.27 in 219 rows", false)]
    [InlineData("Mean -0.27 in 220 rows", false)]
    [InlineData("Median -0.27 in 219 rows", false)]
    public void Only_spacing_and_a_last_decimal_may_differ(string shown, bool agrees) =>
        Assert.Equal(agrees, Excerpt.Agrees(shown, "Mean -0.27 in 219 rows"));
}
