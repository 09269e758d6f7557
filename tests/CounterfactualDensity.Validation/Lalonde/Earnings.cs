using System.Globalization;
using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Library;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Summaries;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static CounterfactualDensity.Validation.Estimands.Replication;

namespace CounterfactualDensity.Validation.Lalonde;

/// <summary>What the treated of LaLonde's experiment would have earned without training, by one source.</summary>
/// <param name="Effect">The mean difference that training made to them.</param>
/// <param name="AtMost">The distribution function.</param>
internal sealed record Earnings(
    string Name,
    Estimate Effect,
    Estimate Zeros,
    Func<double, Estimate> Quantile,
    Func<double, double> AtMost
)
{
    private const string Treatment = "treat";
    private const string Outcome = "re78";

    /// <summary>Estimated from a file of the treated and survey controls, with the defaults.</summary>
    public static Earnings FromSurvey(string name, string path)
    {
        var columns = Read(path);
        var study = new ArrayStudy(
            [.. columns.Where(column => column.Key is not (Treatment or Outcome)).Select(column => column.Value)],
            Array.ConvertAll(columns[Treatment], arm => (int)arm),
            columns[Outcome],
            new FitOptions { Population = TargetPopulation.Treated, Threads = 1 }
        );
        var (fit, sums) = study.CrossFit([])[0];
        var law = new DistributionFunction(fit, 0);
        return new Earnings(
            name,
            Checks.Judge(Means.Difference(fit, 1, 0, Level).Estimate, study.Check(sums), 1, 0),
            Probabilities.Of(fit, 0, OutcomeEvent.AtMost(fit.Grid, 0), Level).Estimate,
            probability => Quantiles.Of(law, probability, Level).Estimate,
            law.At
        );
    }

    /// <summary>The randomised controls' own, with no model. A quantile's limits are order statistics.</summary>
    public static Earnings FromExperiment(string name, string path)
    {
        var columns = Read(path);
        double[] controls = [.. InArm(0).Order()];
        double[] treated = [.. InArm(1)];
        var critical = Normal.InvCDF(0, 1, (1 + Level) / 2);
        var effect = treated.Mean() - controls.Mean();
        var error = Math.Sqrt(treated.Variance() / treated.Length + controls.Variance() / controls.Length);
        return new Earnings(
            name,
            new Estimate(effect, error, effect - critical * error, effect + critical * error, double.NaN),
            Probabilities.Wilson(AtMost(0), 0, controls.Length, critical),
            Quantile,
            AtMost
        );

        IEnumerable<double> InArm(int arm) => columns[Outcome].Where((_, row) => columns[Treatment][row] == arm);

        double AtMost(double y) =>
            (double)Bisection.FirstIndex(controls.Length, rank => controls[rank] > y) / controls.Length;

        double Inverse(double probability) => controls.QuantileCustom(probability, QuantileDefinition.R7);

        Estimate Quantile(double probability)
        {
            var margin = critical * Math.Sqrt(probability * (1 - probability) / controls.Length);
            var lower = controls.QuantileCustom(probability - margin, QuantileDefinition.EmpiricalInvCDF);
            var upper = controls.QuantileCustom(probability + margin, QuantileDefinition.EmpiricalInvCDF);
            return new Estimate(Inverse(probability), double.NaN, lower, upper, double.NaN);
        }
    }

    private static OrderedDictionary<string, double[]> Read(string path)
    {
        var lines = Array.ConvertAll(File.ReadAllLines(path), line => line.Split(','));
        var columns = new OrderedDictionary<string, double[]>();
        foreach (var (index, name) in lines[0].Index())
            columns[name] = Array.ConvertAll(lines[1..], row => double.Parse(row[index], CultureInfo.InvariantCulture));
        return columns;
    }
}
