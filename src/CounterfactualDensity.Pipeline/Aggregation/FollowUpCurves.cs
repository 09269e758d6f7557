using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>For a time to an event: each arm's risk over time, adjusted and not, and its numbers at risk.</summary>
internal sealed class FollowUpCurves(AnalysisPlan analysis, AnalysisSums sums)
{
    private Timeline Timeline => sums.Fit.Grid.Timeline!;

    public DistributionCurve[] Curves() => Array.ConvertAll(analysis.Arms, arm =>
        {
            var times = RiskCurve.Times(sums.Fit.Grid);
            var band = RiskCurve.Of(sums.Fit, arm, analysis.Design.Study.Level);
            return new DistributionCurve(analysis.Design.Data.Arms[arm], times, band.Value, band.Lower, band.Upper)
            {
                BandLower = band.BandLower,
                BandUpper = band.BandUpper,
                Unadjusted = Array.ConvertAll(times, TableOf(arm).Risk),
            };
        });

    public NumbersAtRisk[] AtRisk() =>
        Array.ConvertAll(analysis.Arms, arm => new NumbersAtRisk(
            analysis.Design.Data.Arms[arm],
            Timeline.Marks,
            Array.ConvertAll(Timeline.Marks, TableOf(arm).AtRisk),
            RoundedTo: 1
        ));

    private LifeTable TableOf(int arm) => new(sums.Diagnostics.FollowUp!, Timeline, arm);
}
