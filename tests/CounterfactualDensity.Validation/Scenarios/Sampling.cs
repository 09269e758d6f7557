using CounterfactualDensity.Numerics;
using CounterfactualDensity.Simulation;
using static MathNet.Numerics.SpecialFunctions;

namespace CounterfactualDensity.Validation.Scenarios;

internal sealed record DrawnStudy(SimulatedRows Rows, double[]? Weight = null, int[]? Cluster = null);

/// <summary>
/// Ways to observe a design. Each leaves its truth as it was, and misleads an analysis that ignores how the rows were
/// drawn.
/// </summary>
internal static class Sampling
{
    public static DrawnStudy Simple(SimulationDesign design, int rows, long seed) => new(design.Sample(rows, seed));

    /// <summary>A survey that takes people with probability 0.15 + 0.85 x1.</summary>
    public static DrawnStudy Weighted(SimulationDesign design, int rows, long seed)
    {
        var random = new RandomStream(seed, "survey");
        var sample = ByColumn(design.Stream(seed).Where(row => random.NextUniform() < Chance(row.X[0])).Take(rows));
        return new DrawnStudy(sample, Weight: Array.ConvertAll(sample.Covariates[0], x1 => 1 / Chance(x1)));

        static double Chance(double x1) => 0.15 + 0.85 * x1;
    }

    /// <summary>About 30% of outcomes are missing, more often with a high x1 and under treatment.</summary>
    public static DrawnStudy Missing(SimulationDesign design, int rows, long seed)
    {
        var random = new RandomStream(seed, "missing");
        return new DrawnStudy(
            ByColumn(
                design
                    .Stream(seed)
                    .Take(rows)
                    .Select(row =>
                        random.NextUniform() < Logistic(-1.2 + 2 * (row.X[0] - 0.5) + 0.5 * row.Arm)
                            ? (row.X, row.Arm, double.NaN)
                            : row
                    )
            )
        );
    }

    /// <summary>
    /// Clusters of 5 to 35 rows that share x2. Each row also takes, with probability a half, its cluster's draw for the
    /// treatment, and likewise its cluster's draw for the component of the outcome's mixture.
    /// </summary>
    public static DrawnStudy Clustered(SimulationDesign design, int rows, long seed)
    {
        var random = new RandomStream(seed, "clusters");
        var cluster = new int[rows];
        var current = -1;
        var left = 0;
        var x2 = 0.0;
        var armDraw = 0.0;
        var partDraw = 0.0;
        var sample = ByColumn(
            design
                .Stream(seed)
                .Take(rows)
                .Select(
                    (row, index) =>
                    {
                        if (left == 0)
                        {
                            current++;
                            left = 5 + random.NextIndex(31);
                            x2 = random.NextUniform();
                            armDraw = random.NextUniform();
                            partDraw = random.NextUniform();
                        }
                        cluster[index] = current;
                        left = left - 1;
                        row.X[1] = x2;
                        var arm = OwnOr(armDraw) < design.Propensity(row.X) ? 1 : 0;
                        return (
                            row.X,
                            (byte)arm,
                            ((MixtureLaw)design.Conditional(arm, row.X)).PartAt(OwnOr(partDraw)).Draw(random)
                        );
                    }
                )
        );
        return new DrawnStudy(sample, Cluster: cluster);

        double OwnOr(double shared) => random.NextUniform() < 0.5 ? shared : random.NextUniform();
    }

    private static SimulatedRows ByColumn(IEnumerable<(double[] X, byte Arm, double Y)> stream)
    {
        var rows = stream.Select(row => (X: row.X.ToArray(), row.Arm, row.Y)).ToArray();
        double[][] columns = [.. rows[0].X.Select((_, column) => Array.ConvertAll(rows, row => row.X[column]))];
        return new SimulatedRows(columns, Array.ConvertAll(rows, row => row.Arm), Array.ConvertAll(rows, row => row.Y));
    }
}
