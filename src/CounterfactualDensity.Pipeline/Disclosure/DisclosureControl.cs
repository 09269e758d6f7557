using CounterfactualDensity.Pipeline.Aggregation;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>
/// The one pass between what a study found and what anyone sees. It builds the results afresh from the parts that it
/// has screened, so a part that it does not know is left out. docs/disclosure.md says what it guards against.
/// </summary>
internal static class DisclosureControl
{
    public static StudyResults Apply(DraftResults draft)
    {
        var design = draft.Design;
        var analyses = new List<AnalysisResult>();
        var coveredColumns = new List<string>();
        var outcomes = new List<AnalysisCells[]>();
        var flow = new FlowScreen(design);
        foreach (var drafts in draft.Outcomes)
        {
            var cells = Array.ConvertAll(drafts, analysis => new AnalysisCells(analysis));
            coveredColumns.AddRange(SubgroupCover.Apply(cells));
            cells[0].HidesSize |= flow.TrimsFewOfAnArm(drafts[0]);
            outcomes.Add(cells);
            analyses.AddRange(
                from analysis in cells
                where StudyScreen.MayName(design, analysis.Draft.Plan.Subgroup)
                select Screen(analysis, cells)
            );
        }

        var study = design.Study;
        var data = design.Data;
        return new StudyResults(
            study.Name,
            study.Level,
            data.Treatment,
            data.Arms,
            data.Arms[design.Reference],
            data.Rows,
            [.. data.Outcomes.Select((_, outcome) => StudyScreen.Outcome(design, outcome))],
            // After the screens, since an adjusted p-value can be made of another row's.
            PValueAdjustment.Apply(analyses, study.Adjustment),
            [
                .. StudyScreen.Notices(design),
                .. coveredColumns.Distinct().Select(column => Reasons.Sizes(column, study.MinimumCell)),
            ]
        )
        {
            Population = StudyWords.Populations[(int)design.Population.Kind],
            PopulationArm = data.Arms.Where((_, arm) => design.Population.IsArm(arm)).SingleOrDefault(""),
            Profile = new ProfileScreen(study.MinimumCell).Profile(
                data.LeftOut.WithoutWeight + data.LeftOut.WithoutTreatment,
                data.ArmRows,
                data.Summaries
            ),
            Flow = flow.Steps([.. draft.Outcomes.Select(drafts => drafts[0])]),
            Covariates = CovariateScreen.Table(design, outcomes),
        };
    }

    private static AnalysisResult Screen(AnalysisCells cells, AnalysisCells[] ofOutcome)
    {
        var found = cells.Draft.Result;
        var estimates = new EstimateScreen(cells, ofOutcome).Rows();
        if (cells.Draft.Arms.Length == 0)
            return new AnalysisResult(found.Outcome, found.Subgroup, found.Status, found.Note, null)
            {
                Estimates = estimates,
            };
        if (!cells.ShownArms.Any())
        {
            var reason = Reasons.Cover(cells.Minimum);
            return new AnalysisResult(found.Outcome, found.Subgroup, ResultStatus.Suppressed, reason, null)
            {
                Estimates = estimates,
            };
        }

        return new AnalysisResult(
            found.Outcome,
            found.Subgroup,
            found.Status,
            found.Note,
            cells.HidesSize ? null : found.Rows
        )
        {
            Estimates = estimates,
            Densities = DensityScreen.Curves(cells),
            Histograms = Histograms.Of(cells),
            Distributions = DistributionScreen.Curves(cells),
            AtRisk = DistributionScreen.AtRisk(cells),
            Models = [.. found.Models.Where(model => cells.Shown(model.Arm) is { HidesShape: false })],
            Diagnostics = DiagnosticScreen.Rows(cells),
            Overlap = OverlapScreen.Plots(cells),
        };
    }
}
