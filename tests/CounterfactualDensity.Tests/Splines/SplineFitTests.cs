using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Splines;
using CounterfactualDensity.Tests.Effects;

namespace CounterfactualDensity.Tests.Splines;

/// <summary>The banded routines beside the formulas that they stand for.</summary>
public class SplineFitTests
{
    private static readonly OutcomeGrid Uneven = new(
        new OutcomeScale(OutcomeTransform.None, 0, 1),
        [0, 0.02, 0.1, 0.15, 0.4, 0.45, 0.7, 0.9, 1],
        [],
        0.5,
        1
    );

    private readonly SplineBasis _basis = new(Uneven);

    [Fact]
    public void The_terms_are_the_recursions_and_a_cubic_has_a_constant_third_derivative()
    {
        double[] knots = [0, 0, 0, .. Uneven.Edges, 1, 1, 1];

        // Marsden's identity gives the coefficients of u^3.
        var cubic = _basis.Zero();
        for (var term = 0; term < _basis.Size; term++)
            cubic[term] = knots[term + 1] * knots[term + 2] * knots[term + 3];

        foreach (var u in CurvePoints.Even(38)[..^1])
        {
            var terms = _basis.Zero();
            _basis.At(u).AddTo(terms, 1);
            Assert.All(Enumerable.Range(0, _basis.Size), term => Assert.Equal(Spline(term, 3, u), terms[term], 1e-12));
            Assert.Equal(u * u * u, _basis.At(u).Dot(cubic), 1e-12);
        }

        Assert.All(_basis.Derivative(3), row => Assert.Equal(6, row.Dot(cubic), 1e-8));

        double Spline(int term, int degree, double u)
        {
            if (degree == 0)
                return knots[term] <= u && u < knots[term + 1] ? 1 : 0;
            return Part(term, u - knots[term]) + Part(term + 1, knots[term + degree + 1] - u);

            double Part(int lower, double distance) =>
                knots[lower + degree] > knots[lower]
                    ? distance / (knots[lower + degree] - knots[lower]) * Spline(lower, degree - 1, u)
                    : 0;
        }
    }

    [Theory]
    [InlineData(1, 0.5)]
    [InlineData(2, 1e-2)]
    [InlineData(3, 1e-4)]
    public void The_fit_is_a_maximum_of_the_penalised_likelihood(int order, double precision)
    {
        double[] masses = [0.01, 0.06, 0.08, 0.4, 0.1, 0.2, 0.1, 0.05];
        var data = new CellMasses(masses, [100, 150, 200, 300, 300, 200, 150, 100]) { Total = 1 };
        var fit = new SplineFit(_basis, data, _basis.Derivative(order), _basis.Zero());
        Array.Fill(fit.Precision, precision);
        fit.Converge(1e-12);

        var best = Objective(fit.Coefficients);
        Assert.Equal(best, fit.Objective(), 1e-3);
        for (var term = 0; term < _basis.Size; term++)
            Assert.All([-0.01, 0.01], step => Assert.True(Objective(Moved(term, step)) < best));

        double[] Moved(int term, double step) =>
            [.. fit.Coefficients.Select((own, index) => index == term ? own + step : own)];

        double Objective(double[] coefficients) =>
            masses
                .Select(
                    (seen, cell) =>
                    {
                        var middles = Enumerable
                            .Range(0, 400)
                            .Select(step => Uneven.Edges[cell] + Uneven.Width(cell) * (step + 0.5) / 400);
                        var mass = Uneven.Width(cell) * middles.Average(u => Math.Exp(_basis.At(u).Dot(coefficients)));
                        return data.Rows[cell] * (seen * Math.Log(mass / seen) + seen - mass);
                    }
                )
                .Sum()
            - precision / 2 * fit.Penalty.Sum(row => Math.Pow(row.Dot(coefficients), 2));
    }

    [Fact]
    public void The_walk_takes_the_dense_Newton_step_and_costs_its_determinant()
    {
        double[] start = [0.3, -0.2, 0.5, 0.1, 0.4];
        double[] used = [0.9, 0.1, 0.5, 1.2, 0.2];
        double[] allowed = [0.4, 0.3, 0.6, 0.7, 0.5];
        const double Stiffness = 5.0 / (2 * 2);
        var differences = Matrix.Identity(5).Zip(Matrix.Identity(5)[1..], VectorMath.Difference).ToArray();
        var prior = Matrix.Gram(Matrix.Transpose(differences), [.. differences.Select(_ => Stiffness)]);
        var pull = Matrix.Apply(prior, start);
        double[] information = [.. used.Zip(allowed, (first, second) => 0.2 * (first + second))];
        double[] slope = [.. pull.Select((own, row) => (used[row] - allowed[row]) / 2 - own)];
        for (var row = 0; row < 5; row++)
            prior[row][row] += information[row];
        var curvature = Cholesky.Of(prior)!;
        var step = curvature.Solve(slope);
        var logRatio =
            2 * Matrix.Diagonal(curvature.Lower).Sum(Math.Log) - 4 * Math.Log(Stiffness) - Math.Log(information.Sum());

        var walk = new RoughnessWalk(start, wander: 2);
        Assert.Equal(VectorMath.Dot(step, slope) / 2, walk.Plan(used, allowed), 1e-12);
        Assert.Equal((VectorMath.Dot(pull, start) + logRatio) / 2, walk.Cost(), 1e-12);
        walk.Move();
        Assert.All(Enumerable.Range(0, 5), row => Assert.Equal(start[row] + step[row], walk.Roughness[row], 1e-12));
    }

    [Fact]
    public void The_response_has_the_variance_of_refitting_to_disturbed_masses()
    {
        var fit = TwoArms.Fit(TwoArms.Trial(6000, 1, (_, random) => random.NextNormal()));
        var density = LogSpline.Of(fit, 1);
        var spline = density.Parts[0].Fit.Spline;
        var terms = density.Basis.At(0.4);
        var gradient = new double[fit.Size];
        for (var cell = 0; cell < fit.Grid.Cells; cell++)
        {
            var slope = (Refitted(cell, 1e-5) - Refitted(cell, -1e-5)) / 2e-5;
            gradient[fit.Grid.Features + OutcomeGrid.LevelFeature(cell)] = slope / fit.Grid.Level(cell);
        }

        var response = new LinearResponse(density, [terms]);
        Assert.Equal(1, Math.Sqrt(response.Covariances(response)[0]) / fit.StandardError(gradient), 0.02);

        double Refitted(int cell, double change)
        {
            double[] masses = [.. density.Data.Mass.Select((mass, index) => index == cell ? mass + change : mass)];
            if (masses[cell] <= 0)
                return Refitted(cell, 0);
            var again = new SplineFit(
                density.Basis,
                density.Data with
                {
                    Mass = masses,
                },
                spline.Penalty,
                spline.Coefficients
            );
            spline.Precision.CopyTo(again.Precision, 0);
            again.Converge(1e-13);
            return terms.Dot(again.Coefficients);
        }
    }
}
