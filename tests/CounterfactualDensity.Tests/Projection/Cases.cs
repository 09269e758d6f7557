using CounterfactualDensity.Distances;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Projection;

namespace CounterfactualDensity.Tests.Projection;

/// <summary>Models by name, since a theory's arguments must be public types.</summary>
internal static class Cases
{
    public static TheoryData<string> Families => [.. Enum.GetNames<ModelFamily>()];

    public static TheoryData<string, string> Projections
    {
        get
        {
            var data = new TheoryData<string, string>();
            foreach (var family in Enum.GetNames<ModelFamily>())
            {
                foreach (var distance in Enum.GetNames<DistanceKind>())
                    data.Add(family, distance);
            }

            return data;
        }
    }

    public static ModelSpec Model(
        string family,
        string distance = "L2",
        int? size = null,
        BasisKind basis = BasisKind.Cosine
    ) =>
        new(
            Enum.Parse<ModelFamily>(family),
            basis,
            KnownDistances.Of(Enum.Parse<DistanceKind>(distance)),
            size ?? (family == "Mixture" ? 2 : 4)
        );

    public static ProjectionFit Fit(CrossFit fit, ModelSpec model) => ProjectionFit.Of(ArmDensity.Of(fit, 0), model);

    /// <summary>Central differences of a vector function: [inputs][outputs].</summary>
    public static double[][] Slopes(Func<double[], double[]> function, double[] at, double step = 1e-6) =>
        [
            .. Matrix
                .Identity(at.Length)
                .Select(unit =>
                    VectorMath.Scaled(
                        0.5 / step,
                        VectorMath.Difference(
                            function(Matrix.Combine([1, step], [at, unit])),
                            function(Matrix.Combine([1, -step], [at, unit]))
                        )
                    )
                ),
        ];

    /// <summary>
    /// Within <paramref name="tolerance"/>, or that share of the expected value where it exceeds one.
    /// </summary>
    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (one, other) => Math.Abs(one - other) <= tolerance * Math.Max(1, Math.Abs(one)));

    public static void AssertClose(double[][] expected, double[][] actual, double tolerance) =>
        AssertClose(expected.SelectMany(row => row), actual.SelectMany(row => row), tolerance);
}
