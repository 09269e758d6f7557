using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Effects;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Library;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Splines;
using CounterfactualDensity.Summaries;
using CounterfactualDensity.Validation.Densities;
using CounterfactualDensity.Validation.Questions;
using CounterfactualDensity.Validation.Stress;
using MathNet.Numerics.Statistics;
using static CounterfactualDensity.Validation.Estimands.Replication;

namespace CounterfactualDensity.Validation.Events;

/// <summary>What one replication adds to each of the three tables.</summary>
internal sealed record EventMarks(Mark[] Coverage, Mark[] Plain, Mark[] Designs);

/// <summary>Fits replications of one design with the defaults, and with the plain method.</summary>
internal sealed class EventRun
{
    public const string LastRisk = "Risk at the horizon";
    public const string RestrictedMean = "Restricted mean";
    public const string CurveBand = "Curve's band";
    public const string PlainBias = "Plain bias";

    private const double MostBias = 0.3;

    // A median is scored where the risk by the horizon is clearly above a half.
    private const double RiskForMedian = 0.55;

    // The true density is a mean over so much of the horizon on either side.
    private const double DensityReach = 0.02;

    private static readonly string[] RiskColumns = ["Risk at 1/5", "Risk at 3/5", LastRisk];

    private readonly EventDesign _design;
    private readonly RiskSteps[] _truth;
    private readonly double[] _trueMeans;

    /// <param name="people">How many, with both fates known, give the truth.</param>
    public EventRun(EventDesign design, int people = 2_000_000)
    {
        _design = design;
        var population = design.People(new RandomStream(0, "truth")).Take(people);
        var fates = population.Select(own => (own.Fates[0], own.Fates[1], design.Share(own))).ToArray();
        var control = new RiskSteps(fates.Select(own => (own.Item1, own.Item3)));
        _truth = [control, design.HasNoEffect ? control : new RiskSteps(fates.Select(own => (own.Item2, own.Item3)))];
        _trueMeans = Array.ConvertAll(_truth, truth => truth.RestrictedMean(design.Horizon));
    }

    public EventMarks Replicate(long seed)
    {
        var patients = _design.Draw(seed);
        var (fit, checks) = Fit(patients, seed);
        Mark[] estimates = [.. Arms.SelectMany(arm => OfArm(fit, checks, arm)), .. Contrasts(fit, checks)];
        return new EventMarks(
            [.. estimates, .. Arms.SelectMany(arm => Bands(fit, arm))],
            [.. BesidePlain(estimates, WeightedLifeTable.Of(patients, _design.IsSurvey))],
            [.. Overall(patients, fit, estimates)]
        );
    }

    private static Mark Scored(string row, string column, Estimate estimate, double truth)
    {
        var plain = Mark.Of(row, column, estimate, truth);
        return plain with
        {
            Show = all => Math.Abs(Mark.Bias(all)) > MostBias ? Bold(plain.Show(all)) : plain.Show(all),
        };

        static string Bold(string cell) => "**" + cell.Replace(";", "**;", StringComparison.Ordinal);
    }

    // A ratio's interval is made on the log scale, so its bias is judged there.
    private static Estimate Logarithm(Estimate ratio) =>
        ratio with
        {
            Value = Math.Log(ratio.Value),
            StandardError = ratio.StandardError / ratio.Value,
            Lower = Math.Log(ratio.Lower),
            Upper = Math.Log(ratio.Upper),
        };

    private static double Spread(Finding[] all) => all.Select(own => own.Estimate.Value).StandardDeviation();

    private string Row(string part) => $"`{_design.Name}`, {part}";

    private (CrossFit, Check[]) Fit(Patient[] patients, long seed)
    {
        var options = new FitOptions
        {
            Seed = seed,
            Threads = 1,
            Population = _design.IsSurvey ? TargetPopulation.Treated : TargetPopulation.All,
            Weights = _design.IsSurvey ? Array.ConvertAll(patients, own => own.Weight) : null,
            Clusters = _design.IsSurvey ? Array.ConvertAll(patients, own => own.Cluster) : null,
        };
        var followUp = new TimeToEvent
        {
            Time = Array.ConvertAll(patients, own => own.Seen.Time),
            Status = Array.ConvertAll(patients, own => own.Seen.Status),
            Horizon = _design.Horizon,
            RiskTimes = _design.Times,
        };
        double[][] covariates =
        [
            .. patients[0].X.Select((_, index) => Array.ConvertAll(patients, own => own.X[index])),
        ];
        var arms = Array.ConvertAll(patients, own => own.Arm);
        var study = new ArrayStudy(covariates, arms, followUp.Time, options, followUp: followUp);
        var (fit, sums) = study.CrossFit([])[0];
        return (fit, [.. study.Check(sums), .. FollowUpChecks.Of(sums, fit.Grid.Timeline)]);
    }

    private IEnumerable<Mark> OfArm(CrossFit fit, Check[] checks, int arm)
    {
        foreach (var (column, time) in RiskColumns.Zip(_design.Times))
            yield return Judged(
                column,
                Probabilities.Of(fit, arm, RiskCurve.By(fit.Grid, time), Level),
                _truth[arm].Risk(time)
            );
        yield return Judged(RestrictedMean, Means.Of(fit, arm, Level), _trueMeans[arm]);
        if (_truth[arm].Risk(_design.Horizon) > RiskForMedian)
        {
            var median = Quantiles.Of(new DistributionFunction(fit, arm), 0.5, Level);
            yield return Judged("Median", median, _truth[arm].Quantile(0.5));
        }

        Mark Judged(string column, Summary summary, double truth) =>
            Scored(Row($"arm {arm}"), column, Checks.Judge(summary.Estimate, checks, arm), truth);
    }

    private IEnumerable<Mark> Contrasts(CrossFit fit, Check[] checks)
    {
        foreach (var (column, time) in RiskColumns.Zip(_design.Times))
        {
            var by = RiskCurve.By(fit.Grid, time);
            var difference = Probabilities.Difference(fit, 1, 0, by, Level).Estimate;
            var ratio = Logarithm(Ratios.OfProbabilities(fit, 1, 0, by, Level).Estimate);
            yield return Judged("difference", column, difference, _truth[1].Risk(time) - _truth[0].Risk(time));
            yield return Judged("ratio", column, ratio, Math.Log(_truth[1].Risk(time) / _truth[0].Risk(time)));
        }

        var means = Means.Difference(fit, 1, 0, Level).Estimate;
        yield return Judged("difference", RestrictedMean, means, _trueMeans[1] - _trueMeans[0]);

        Mark Judged(string part, string column, Estimate estimate, double truth) =>
            Scored(Row(part), column, Checks.Judge(estimate, checks, 1, 0), truth);
    }

    private IEnumerable<Mark> Bands(CrossFit fit, int arm)
    {
        var row = Row($"arm {arm}");
        var band = RiskCurve.Of(fit, arm, Level);
        var risks = RiskCurve.Times(fit.Grid).Select(_truth[arm].Risk);
        var holds = risks
            .Index()
            .All(own => band.BandLower[own.Index] <= own.Item && own.Item <= band.BandUpper[own.Index]);
        yield return Mark.Whether(row, CurveBand, holds, Mark.Target);
        if (!_design.HasTies)
            yield return Mark.Whether(row, "Density's band", DensityBandHolds(fit, arm), Mark.Target);
    }

    // From a twentieth of the horizon to nineteen twentieths.
    private bool DensityBandHolds(CrossFit fit, int arm)
    {
        var density = LogSpline.Of(fit, arm);
        if (density.Failure is not null)
            return false;
        var points = CurvePoints.Resolving([density]);
        var curve = new ReportedCurve(fit.Grid.Scale, points, new PosteriorCurve(density, points).Band(Level));
        var times = Enumerable.Range(2, 37).Select(step => step * _design.Horizon / 40);
        return times.All(time => curve.BandHolds(time, _truth[arm].Density(time, DensityReach * _design.Horizon)));
    }

    private IEnumerable<Mark> BesidePlain(Mark[] estimates, RiskSteps[] plain)
    {
        var horizon = _design.Horizon;
        var risks = Array.ConvertAll(plain, curve => curve.Risk(horizon));
        var means = Array.ConvertAll(plain, curve => curve.RestrictedMean(horizon));
        return
        [
            .. Beside("arm 1's risk", "arm 1", LastRisk, risks[1]),
            .. Beside("risk difference", "difference", LastRisk, risks[1] - risks[0]),
            .. Beside("mean difference", "difference", RestrictedMean, means[1] - means[0]),
        ];

        IEnumerable<Mark> Beside(string name, string part, string column, double value)
        {
            var ours = estimates.Single(mark => mark.Row == Row(part) && mark.Column == column).Finding;
            var theirs = ours with { Estimate = ours.Estimate with { Value = value } };
            yield return Mark.Stated(Row(name), "Truth", ours.Truth, "0.000");
            yield return Mark.Stated(Row(name), "Mean SE", ours.Estimate.StandardError, "0.0000");
            yield return new Mark(Row(name), ours with { Estimand = "SD" }, all => $"{Spread(all):0.0000}");
            yield return new Mark(Row(name), theirs with { Estimand = "Plain SD" }, all => $"{Spread(all):0.0000}");
            yield return new Mark(Row(name), ours with { Estimand = "Bias" }, all => $"{Mark.Bias(all):0.00}");
            yield return new Mark(Row(name), theirs with { Estimand = PlainBias }, all => $"{Mark.Bias(all):0.00}");
        }
    }

    private IEnumerable<Mark> Overall(Patient[] patients, CrossFit fit, Mark[] estimates)
    {
        var row = $"`{_design.Name}`";
        var early = Array.FindAll(patients, own => own.Seen.Time <= _design.Horizon);
        yield return Mark.Stated(row, "Rows", patients.Length, "N0");
        yield return Mark.Stated(row, "Runs", 1) with
        {
            Show = all => $"{all.Length}",
        };
        yield return Mark.Stated(
            row,
            "Events %",
            100.0 * early.Count(own => own.Seen.Status == 1) / patients.Length,
            "0.0"
        );
        yield return Mark.Stated(
            row,
            "Censored %",
            100.0 * early.Count(own => own.Seen.Status == 0) / patients.Length,
            "0"
        );
        foreach (var finding in estimates.Select(mark => mark.Finding))
            yield return Mark.Whether(row, "Cautioned %", finding.Estimate.Caution is not null);
        foreach (var finding in estimates.Select(mark => mark.Finding).Where(own => own.Estimate.Caution is null))
            yield return Mark.Whether(row, "`ok` ones cover", finding.Covers, Mark.Target);
        yield return Mark.Whether(row, "Equality test rejects", EqualityTest.Run(fit, 1, 0).PValue < 1 - Level);
    }
}
