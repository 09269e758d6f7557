using CounterfactualDensity.Simulation;
using CounterfactualDensity.Validation.Estimands;
using CounterfactualDensity.Validation.Scenarios;

namespace CounterfactualDensity.Validation;

/// <summary>One estimand in one scenario, over all replications.</summary>
internal sealed record Cell(Scenario Scenario, string Group, string Estimand, IReadOnlyList<Verdict> Verdicts)
{
    private const double LeastCoverage = 92;
    private const double MostCoverage = 98.5;
    private const double MostRejections = 7.5;
    private const double MostCautions = 5;

    public double Percent => PercentOf(Verdicts, verdict => verdict.Hit);

    /// <summary>The mean error, in standard errors.</summary>
    public double Bias =>
        Verdicts.Select(verdict => verdict.Error).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();

    public bool FallsShort =>
        Estimand == SummaryEstimands.Cautioned ? Percent > MostCautions
        : IsTest ? IsNull && Percent > MostRejections
        : Percent < LeastCoverage;

    /// <summary>
    /// A distance of zero lies on the boundary, where an interval that reaches zero rightly covers more.
    /// </summary>
    public bool IsTooWide => !IsTest && !(IsNull && Group == "effects") && Percent > MostCoverage;

    private bool IsTest => Estimand == EffectEstimands.Rejections;

    private bool IsNull => Scenario.Design == SimulationDesign.Null;

    private double CautionPercent => PercentOf(Verdicts, verdict => verdict.Caution);

    private double UnmarkedPercent =>
        PercentOf([.. Verdicts.Where(verdict => !verdict.Caution)], verdict => verdict.Hit);

    private string Rest => CautionPercent is >= 0.5 and < 90 ? $"; {UnmarkedPercent:0}" : "";

    public static IEnumerable<Cell> Of(Scenario scenario, EstimandGroup group, IEnumerable<Verdict> verdicts) =>
        verdicts.GroupBy(verdict => verdict.Estimand).Select(row => new Cell(scenario, group.Name, row.Key, [.. row]));

    public string Markdown() =>
        FallsShort ? $"**{Percent:0.0}** ({CautionPercent:0}{Rest})"
        : IsTooWide ? $"*{Percent:0.0}*"
        : $"{Percent:0.0}";

    /// <summary>
    /// For work on inference: also the coverage without a caution, and the worst term's errors in standard errors.
    /// </summary>
    public string Detail()
    {
        var worst = Verdicts.GroupBy(verdict => verdict.Term).MinBy(term => term.Count(verdict => verdict.Hit))!;
        var errors = worst.Select(verdict => verdict.Error).Where(double.IsFinite).DefaultIfEmpty(double.NaN).ToArray();
        var mean = errors.Average();
        var spread = Math.Sqrt(errors.Average(error => (error - mean) * (error - mean)));
        var flag =
            FallsShort ? "SHORT"
            : IsTooWide ? "wide"
            : "";
        return $"{Scenario.Name, -10} {Estimand, -38} {Percent, 5:0.0} {flag, -5} caution {CautionPercent, 3:0}, the rest {UnmarkedPercent, 5:0.0};"
            + $" worst {PercentOf([.. worst], verdict => verdict.Hit), 5:0.0} error {mean, 5:0.00} sd {spread:0.00} {worst.Key}";
    }

    private static double PercentOf(IReadOnlyList<Verdict> verdicts, Func<Verdict, bool> counts) =>
        100.0 * verdicts.Count(counts) / verdicts.Count;
}
