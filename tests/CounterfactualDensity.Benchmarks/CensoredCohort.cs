using System.Globalization;
using MathNet.Numerics.Distributions;

namespace CounterfactualDensity.Benchmarks;

/// <summary>
/// Rows with 20 normal covariates, a censored time, and an ordinary outcome: the logarithm of the uncensored time.
/// Hazards are proportional and the propensity is logistic, so a peer's parametric models are right.
/// </summary>
internal static class CensoredCohort
{
    public const string Event = "{column: time, event: event, horizon: 5}";
    public const string Ordinary = "y";

    private const double Horizon = 5;
    private const int Covariates = 20;

    // Each of the first so many covariates adds this much to the log hazard.
    private const int Confounders = 8;
    private const double Effect = 0.3;

    /// <summary>The true difference in risk by the horizon.</summary>
    public static double RiskDifference =>
        Enumerable
            .Range(0, 10_000)
            .Select(step => Normal.InvCDF(0, Effect * Math.Sqrt(Confounders), (step + 0.5) / 10_000))
            .Average(frailty => Math.Exp(-Horizon * Hazard(frailty, 0)) - Math.Exp(-Horizon * Hazard(frailty, 1)));

    private static IEnumerable<string> Names => Enumerable.Range(1, Covariates).Select(index => $"x{index}");

    public static string Study(Bench bench, int rows, string outcome) =>
        Studies.Write(bench, Data(bench, rows), "a", [outcome], Names);

    public static string Data(Bench bench, int rows)
    {
        var count = bench.Smoke ? (int)(5 * Math.Sqrt(rows)) : rows;
        var path = bench.PathOf($"censored-{count}.csv");
        if (!File.Exists(path))
        {
            var random = new Random(1);
            var heading = $"{string.Join(',', Names)},a,time,event,y";
            File.WriteAllLines(path, Enumerable.Range(0, count).Select(_ => Line(random)).Prepend(heading));
        }

        return path;
    }

    private static double Hazard(double frailty, int arm) => Math.Exp(-2.2 + frailty - 0.4 * arm);

    private static string Line(Random random)
    {
        double[] x = [.. Normal.Samples(random, 0, 1).Take(Covariates)];
        var frailty = Effect * x[..Confounders].Sum();
        var arm = random.NextDouble() < 1 / (1 + Math.Exp(-0.6 * frailty - 0.3 * x[^1])) ? 1 : 0;
        var time = Exponential.Sample(random, Hazard(frailty, arm));
        var censoring = Exponential.Sample(random, Math.Exp(-2 + 0.5 * frailty + 0.2 * arm));
        double[] cells = [.. x, arm, Math.Min(time, censoring), time <= censoring ? 1 : 0, Math.Log(time)];
        return string.Join(',', cells.Select(cell => cell.ToString("G6", CultureInfo.InvariantCulture)));
    }
}
