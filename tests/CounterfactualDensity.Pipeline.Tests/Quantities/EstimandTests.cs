using CounterfactualDensity.Pipeline.Quantities;

namespace CounterfactualDensity.Pipeline.Tests.Quantities;

public sealed class EstimandTests
{
    [Fact]
    public void Every_estimand_is_registered_under_a_name_of_its_own()
    {
        var written = typeof(Estimand)
            .Assembly.GetTypes()
            .Where(type => type.IsAssignableTo(typeof(Estimand)) && type is { IsAbstract: false, IsNested: false });

        Assert.Empty(written.Except(Estimands.All.Select(estimand => estimand.GetType())));
        Assert.Distinct(Estimands.All.Select(estimand => estimand.Name));
    }

    [Fact]
    public void Every_contrast_is_paired_with_a_registered_quantity() =>
        Assert.Equal(
            Estimands.All.OfType<ContrastEstimand>().ToHashSet(),
            Estimands.All.OfType<ArmEstimand>().SelectMany(Estimands.ContrastsOf).ToHashSet()
        );
}
