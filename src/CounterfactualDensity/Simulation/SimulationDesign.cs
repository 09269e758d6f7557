using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Simulation;

/// <param name="Covariates">[covariate][row].</param>
internal sealed record SimulatedRows(double[][] Covariates, byte[] Arm, double[] Y);

/// <summary>An observational study with two arms and independent covariates, whose truth is known.</summary>
internal abstract class SimulationDesign(string name)
{
    public const int DefaultCovariates = 10;

    /// <summary>The covariates after these are noise.</summary>
    public const int ActiveCovariates = 4;

    public static SimulationDesign Shape { get; } =
        new BetaDesign("shape", [new(6, 8), new(8, 6)], [new(4, 12), new(12, 4)]);

    public static SimulationDesign Small { get; } =
        new BetaDesign("small", [new(3, 7), new(7, 3)], [new(3.5, 6.5), new(7.5, 2.9)]);

    public static SimulationDesign Null { get; } =
        new BetaDesign("null", [new(3, 7), new(7, 3)], [new(3, 7), new(7, 3)]);

    public static SimulationDesign Skewed { get; } = new SkewedDesign();

    public static SimulationDesign Peaks { get; } = new PeaksDesign();

    public static IReadOnlyList<SimulationDesign> All { get; } = [Shape, Small, Null, Skewed, Peaks];

    public string Name => name;

    public static SimulationDesign? Find(string name) => All.FirstOrDefault(design => design.Name == name);

    /// <summary>P(A = 1 | X = x).</summary>
    public abstract double Propensity(ReadOnlySpan<double> x);

    /// <summary>The law of Y given X = x and A = arm.</summary>
    public abstract Law Conditional(int arm, ReadOnlySpan<double> x);

    /// <summary>The law of Y had everyone been given this arm: the truth.</summary>
    public abstract Law Counterfactual(int arm);

    /// <summary>
    /// Rows without end. X is one buffer, overwritten at each step. Noise has a stream of its own, so more
    /// covariates leave the treatment and the outcome as they were.
    /// </summary>
    public IEnumerable<(double[] X, byte Arm, double Y)> Stream(long seed, int covariates = DefaultCovariates)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(covariates, ActiveCovariates);
        var random = new RandomStream(seed, "simulate/" + name);
        var noise = new RandomStream(seed, "simulate/noise/" + name);
        var x = new double[covariates];
        while (true)
        {
            for (var column = 0; column < covariates; column++)
                x[column] = DrawCovariate(column < ActiveCovariates ? random : noise);
            var arm = (byte)(random.NextUniform() < Propensity(x) ? 1 : 0);
            yield return (x, arm, Conditional(arm, x).Draw(random));
        }
    }

    /// <summary>The first rows of <see cref="Stream"/>, by column.</summary>
    public SimulatedRows Sample(int rows, long seed, int covariates = DefaultCovariates)
    {
        var sample = new SimulatedRows(
            [.. Enumerable.Range(0, covariates).Select(_ => new double[rows])],
            new byte[rows],
            new double[rows]
        );
        foreach (var (row, (x, arm, y)) in Stream(seed, covariates).Take(rows).Index())
        {
            for (var column = 0; column < covariates; column++)
                sample.Covariates[column][row] = x[column];
            sample.Arm[row] = arm;
            sample.Y[row] = y;
        }

        return sample;
    }

    protected abstract double DrawCovariate(RandomStream random);
}
