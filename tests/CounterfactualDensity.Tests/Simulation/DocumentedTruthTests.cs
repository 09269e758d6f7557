using System.Globalization;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Simulation;

namespace CounterfactualDensity.Tests.Simulation;

public class DocumentedTruthTests
{
    private static readonly Func<double, double, double>[] Distances =
    [
        (p, q) => (p - q) * (p - q),
        (p, q) => p * Math.Log(p / q),
        (p, q) => (p - q) * (p - q) / q,
        (p, q) => Math.Pow(Math.Sqrt(p) - Math.Sqrt(q), 2),
        (p, q) => (p - q) * Math.Tanh(10 * (p - q)) / 2,
    ];

    [Fact]
    public void The_means_and_quantile_differences_are_true() =>
        AssertDocumented(
            SimulationDesign.All.Select(design =>
            {
                var control = design.Counterfactual(0);
                var treated = design.Counterfactual(1);
                var differences = new[] { 0.1, 0.25, 0.5, 0.75, 0.9 }.Select(probability =>
                    treated.Quantile(probability) - control.Quantile(probability)
                );
                return Row(design.Name, [control.Mean, treated.Mean, .. differences]);
            })
        );

    [Fact]
    public void The_distances_are_true() =>
        AssertDocumented(
            SimulationDesign.All.Select(design =>
            {
                var control = design.Counterfactual(0);
                var treated = design.Counterfactual(1);
                var scale =
                    design == SimulationDesign.Skewed
                        ? new OutcomeScale(OutcomeTransform.Log, 10, 100_000)
                        : new OutcomeScale(OutcomeTransform.None, 0, design == SimulationDesign.Peaks ? 100 : 1);
                var densities = Enumerable
                    .Range(0, 4000)
                    .Select(step => scale.FromUnit((step + 0.5) / 4000))
                    .Select(y => (P: treated.Density(y) / scale.Jacobian(y), Q: control.Density(y) / scale.Jacobian(y)))
                    .ToArray();
                return Row(design.Name, Distances.Select(distance => densities.Average(at => distance(at.P, at.Q))));
            })
        );

    [Fact]
    public void The_registry_values_are_true() =>
        AssertDocumented(
            Registry.Outcomes.Select(outcome =>
            {
                double Effect(int arm, Func<int, bool, bool>? among = null) =>
                    outcome.Truth(arm, among).Mean - outcome.Truth(0, among).Mean;
                var usual = outcome.Truth(0);
                return Row(
                    outcome.Name,
                    [
                        usual.Mean,
                        usual.ZeroShare,
                        Effect(1),
                        Effect(1, (_, female) => female),
                        Effect(1, (_, female) => !female),
                        Effect(2),
                    ]
                );
            })
        );

    [Fact]
    public void The_registrys_risks_of_relapse_are_true() =>
        AssertDocumented(
            Registry.Arms.Select(
                (name, arm) => Row(name, ((double[])[1, 3, 5]).Select(years => RegistryFollowUp.Risk(arm, years)))
            )
        );

    private static string Row(string name, IEnumerable<double> values) =>
        $"| `{name}` | "
        + string.Join(
            " | ",
            values.Select(value =>
                (Math.Round(value, 3) + 0.0).ToString(
                    Math.Abs(value) < 100 ? "0.###" : "0",
                    CultureInfo.InvariantCulture
                )
            )
        )
        + " |";

    private static void AssertDocumented(IEnumerable<string> rows)
    {
        var missing = rows.Except(File.ReadAllLines(Repository.PathOf("docs/simulation.md"))).ToArray();
        Assert.True(missing.Length == 0, "docs/simulation.md lacks these rows:\n" + string.Join('\n', missing));
    }
}
