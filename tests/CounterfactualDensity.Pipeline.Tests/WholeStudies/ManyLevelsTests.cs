using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

public class ManyLevelsTests : Workbench
{
    [Fact]
    public void Every_one_of_a_thousand_practices_is_adjusted_for_across_shards()
    {
        ShardRows = 3000;
        var (patients, fixedEffects) = Practices(1000, 10);
        var results = Run(patients, "covariates: [practice]");

        Assert.Equal(fixedEffects, results.Difference().Estimate!.Value, 0.02);
        AssertNear(fixedEffects, results.Row(Estimands.QuantileDifference, "0.5"), largestError: 0.05);
        Assert.DoesNotContain("'practice'", results.Difference().Note, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2, "", "too rare to adjust for")]
    [InlineData(20, "cluster: site", "a cluster is predicted from the others")]
    public void A_category_that_cannot_be_adjusted_for_is_named(int size, string key, string cause)
    {
        var difference = Run(
                Practices(600 / size, size).Patients,
                "covariates: [practice]",
                "categorical: [practice]",
                key
            )
            .Difference();

        Assert.Equal(ResultStatus.Caution, difference.Status);
        Assert.Contains("'practice'", difference.Note, StringComparison.Ordinal);
        Assert.Contains(cause, difference.Note, StringComparison.Ordinal);
    }

    [Fact]
    public void More_codes_than_the_rows_can_bear_get_a_caution_unless_propensities_are_known()
    {
        var patients = new Patients(200, _ => 0.5);
        var random = new RandomStream(1, "codes");
        string[] names = [.. Enumerable.Range(0, 150).Select(code => $"dx{code}")];
        foreach (var name in names)
            patients.With(name, _ => random.NextUniform() < 0.1 ? 1 : 0);
        var covariates = $"covariates: [{string.Join(", ", names)}]";

        Assert.Contains("too many for the rows", Run(patients, covariates).Difference().Note, StringComparison.Ordinal);
        Assert.Equal("", Run(patients, covariates, "propensity: {known: {0: 0.5, 1: 0.5}}").Difference().Note);
    }

    // With the estimate of a regression that has an intercept for each practice.
    private static (Patients Patients, double FixedEffects) Practices(int count, int size)
    {
        var random = new RandomStream(1, "practices");
        double[] effect = [.. Enumerable.Range(0, count).Select(_ => random.NextNormal())];
        int[] arm =
        [
            .. Enumerable
                .Range(0, count * size)
                .Select(row => random.NextUniform() < 1 / (1 + Math.Exp(-0.8 * effect[row % count])) ? 1 : 0),
        ];
        double[] y = [.. arm.Select((own, row) => own + effect[row % count] + random.NextNormal())];
        double[] centred =
        [
            .. arm.Select(
                (own, row) => own - Enumerable.Range(0, size).Average(member => arm[row % count + member * count])
            ),
        ];
        var patients = new Patients(count * size)
            .With("practice", row => $"P{row % count}")
            .With("site", row => row % count);
        patients.With("a", row => arm[row]).With("y", row => y[row]);
        return (patients, VectorMath.Dot(centred, y) / VectorMath.Dot(centred, centred));
    }
}
