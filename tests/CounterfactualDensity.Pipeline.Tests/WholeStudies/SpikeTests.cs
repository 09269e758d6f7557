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
}
