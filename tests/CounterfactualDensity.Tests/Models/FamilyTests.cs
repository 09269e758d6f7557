using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Tests.Projection;
using static CounterfactualDensity.Tests.Projection.Cases;

namespace CounterfactualDensity.Tests.Models;

public class FamilyTests
{
    private static readonly Quadrature Rule = new(KnownSums.UnitGrid());
    private static readonly BasisTable Elsewhere = new([0, 0.123, 0.5, 0.77, 1]);

    public static TheoryData<string> Families => Cases.Families;

    [Fact]
    public void Both_bases_match_their_formulas_and_are_orthonormal()
    {
        var fine = new Quadrature(KnownSums.UnitGrid(), 8);
        foreach (var basis in Enum.GetValues<BasisKind>())
        {
            AssertClose(
                [
                    .. Enumerable
                        .Range(1, 8)
                        .Select(j => Array.ConvertAll(Elsewhere.Points, u => PaperFormulas.Basis(basis, j, u))),
                ],
                Elsewhere.Rows(basis, 8),
                1e-8
            );
            double[][] rows = [Array.ConvertAll(fine.Nodes, _ => 1.0), .. new BasisTable(fine.Nodes).Rows(basis, 15)];
            AssertClose(Matrix.Identity(16), Matrix.Gram(rows, fine.Weights), 1e-9);
        }
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void A_member_is_the_papers_density_and_integrates_to_one(string name)
    {
        foreach (var (model, family, parameters) in Members(name))
        {
            var expected = PaperFormulas.Density(model, family.Report(parameters).Values);
            AssertClose(Elsewhere.Points.Select(expected), family.Evaluate(parameters, Elsewhere).Density, 1e-4);
            AssertClose(Rule.Nodes.Select(expected), family.Evaluate(parameters).Density, 1e-4);
            Assert.Equal(1, Rule.Integrate(family.Evaluate(parameters).Density), 1e-9);
        }
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void Derivatives_match_finite_differences(string name)
    {
        var r = Array.ConvertAll(Rule.Nodes, u => Math.Sin(7 * u) / 100);
        foreach (var (_, family, parameters) in Members(name))
        {
            var curve = family.Evaluate(parameters);
            AssertClose(Slopes(at => family.Evaluate(at).Density, parameters), curve.Gradient, 1e-6);
            AssertClose(
                Slopes(at => family.Evaluate(at, Elsewhere).Density, parameters),
                family.Evaluate(parameters, Elsewhere).Gradient,
                1e-6
            );
            var curvature = curve.Curvature?.Invoke(r) ?? Matrix.Zero(parameters.Length, parameters.Length);
            AssertClose(Slopes(at => Matrix.Apply(family.Evaluate(at).Gradient, r), parameters), curvature, 1e-6);
            AssertClose(
                Slopes(at => family.Report(at).Values, parameters),
                Matrix.Transpose(family.Report(parameters).Jacobian),
                1e-6
            );
        }
    }

    [Fact]
    public void Components_are_named_and_ordered_by_mean_with_a_background_last()
    {
        var model = Model("Mixture", size: 3);
        double[] parameters = [0.1, Math.Log(1.5), 0, 0.8, Math.Log(0.1), Math.Log(2), 0.3, Math.Log(0.05)];

        AssertClose([0.25, 0.3, 0.05, 0.5, 0.8, 0.1, 0.25, 0.1, 1.5], Family(model).Report(parameters).Values, 1e-12);
        Assert.Equal(
            ["weight_1", "mean_1", "sd_1", "weight_2", "mean_2", "sd_2", "weight_3", "mean_3", "sd_3"],
            DensityFamily.Terms(model)
        );
        Assert.Equal(["mean_1", "sd_1"], DensityFamily.Terms(model with { Size = 1 }));
    }

    [Fact]
    public void The_valid_density_is_the_curve_lowered_and_cut_at_zero()
    {
        // 1 + 6 (u - 1/2) - c is positive on a length of 1 / sqrt(3) when c = 4 - 2 sqrt(3), and then has area one.
        var curve = Array.ConvertAll(Rule.Nodes, u => 1 + 6 * (u - 0.5));
        var positive = Array.ConvertAll(Rule.Nodes, u => 2 * u);

        Assert.Equal(4 - 2 * Math.Sqrt(3), ValidDensity.Shift(curve, Rule.Weights), 1e-4);
        Assert.Equal(1, Rule.Integrate(ValidDensity.Of(curve, Rule.Weights)), 1e-12);
        Assert.Equal(0, ValidDensity.Of(curve, Rule.Weights).Min());
        Assert.Equal(positive, ValidDensity.Of(positive, Rule.Weights));
    }

    private static DensityFamily Family(ModelSpec model) =>
        DensityFamily.Of(model, new BasisTable(Rule.Nodes), Rule.Weights);

    private static IEnumerable<(ModelSpec Model, DensityFamily Family, double[] Parameters)> Members(string name)
    {
        var random = new RandomStream(1, name);
        List<ModelSpec> models = [Model(name, size: 2), Model(name, size: 3, basis: BasisKind.Legendre)];
        if (name == "Series")
            models.Add(Model(name) with { Base = new BaseDensity(2, 5) });
        foreach (var model in models)
        {
            var parameters = Enumerable
                .Range(0, DensityFamily.ParameterCount(model))
                .Select(j =>
                    name != "Mixture" || j % 3 == 2 ? 0.3 * random.NextNormal()
                    : j % 3 == 0 ? random.NextUniform()
                    : -1 - 2 * random.NextUniform()
                );
            yield return (model, Family(model), [.. parameters]);
        }
    }
}
