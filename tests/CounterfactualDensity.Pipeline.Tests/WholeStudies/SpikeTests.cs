using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

public class SpikeTests : Workbench
{
    [Theory]
    [InlineData("false")]
    [InlineData("true")]
    public void A_fit_with_a_spike_between_the_nodes_is_never_used(string nested)
    {
        var patients = new Patients(400);
        var random = new RandomStream(1, "student");
        string[] outcomes = ["t1", "t2", "t3"];
        foreach (var outcome in outcomes)
            patients.With(outcome, _ =>
                random.NextNormal() / Math.Sqrt(-Math.Log(random.NextUniform() * random.NextUniform()) / 2)
            );

        var results = Run(
            patients,
            $"outcomes: [{string.Join(", ", outcomes)}]",
            "models: [{family: series, sizes: 6}, {family: exponential, distance: kl, basis: legendre, sizes: 6-10}]",
            $"selection: {{rule: convex, nested: {nested}}}"
        );

        Assert.Contains(results.Analyses.SelectMany(analysis => analysis.Models), model =>
            model.Note.Contains("is no density", StringComparison.Ordinal)
        );
        Assert.All(
            results.Analyses.SelectMany(analysis => analysis.Densities).Where(curve => curve.Reference == ""),
            curve =>
            {
                Assert.InRange(curve.Density.Max(), 0.2, 0.6);
                Assert.InRange(curve.Density.Sum() * (curve.Y[1] - curve.Y[0]), 0.95, 1.03);
            }
        );
    }

    [Fact]
    public void A_mixture_that_collapses_onto_a_few_rows_gets_no_weight()
    {
        var random = new RandomStream(1, "clump");
        var patients = new Patients(400).With("y", row =>
            row % 8 == 0 ? 0.5 + 1e-4 * random.NextNormal() : random.NextNormal()
        );
        var analysis = Run(patients, "models: {family: mixture, distance: kl, sizes: 1-2}", "selection: convex")
            .Analysis();

        var collapsed = analysis
            .Models.Where(model =>
                model.Coefficients.Where((_, term) => term % 3 == 2).Any(deviation => deviation <= 0.003)
            )
            .ToArray();
        Assert.NotEmpty(collapsed);
        Assert.All(collapsed, model => Assert.False(model.Chosen));
        Assert.All(analysis.Densities, curve => Assert.InRange(curve.Density.Max(), 0, 0.6));
    }
}
