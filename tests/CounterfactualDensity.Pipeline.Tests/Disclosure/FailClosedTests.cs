using CounterfactualDensity.Pipeline.Aggregation;
using CounterfactualDensity.Pipeline.Disclosure;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;
using CounterfactualDensity.Pipeline.Tests.WholeStudies;

namespace CounterfactualDensity.Pipeline.Tests.Disclosure;

/// <summary>Nothing new reaches the results until someone has said what it reveals.</summary>
public sealed class FailClosedTests : Workbench
{
    private static readonly EstimateRow Number = new("1", "0", Estimands.Mean, "", "") { Estimate = 3, Se = 1 };

    [Fact]
    public void An_estimand_or_a_check_that_has_not_said_what_it_reveals_is_withheld()
    {
        var novel = Estimands.Named("novel");
        var analysis = Screened(new Patients(), found =>
            found with
            {
                Estimates = [.. found.Estimates, Number with { Estimand = novel }],
                Diagnostics = [.. found.Diagnostics, new DiagnosticRow("1", "novel", "", 3, 1, ResultStatus.Ok, "")],
            }
        );

        Assert.Equal(
            new EstimateRow("1", "0", novel, "", "") { Status = ResultStatus.Suppressed, Note = Reasons.Undeclared },
            analysis.Row(novel)
        );
        Assert.Equal(
            new DiagnosticRow("1", "novel", "", null, null, ResultStatus.Suppressed, Reasons.Undeclared),
            analysis.Diagnostics[^1]
        );
    }

    [Theory]
    [InlineData(3, null)]
    [InlineData(30, 3.0)]
    public void A_new_contrast_follows_its_arms_without_a_word(int events, double? expected)
    {
        var patients = new Patients()
            .With("a", row => row % 2)
            .With("y", row => row % 2 == 1 ? row % 3 / 2
                : row < 2 * events ? 1
                : 0);
        var ratio = new Ratio();
        var analysis = Screened(patients, found =>
            found with
            {
                Estimates = [.. found.Estimates, Number with { Estimand = ratio }],
            }
        );

        Assert.Equal(expected, analysis.Row(ratio).Estimate);
    }

    [Fact]
    public void Every_registered_estimand_says_what_it_reveals() => Assert.All(Estimands.All, estimand =>
        {
            var own = (estimand as ContrastEstimand)?.OfArm ?? estimand;
            Assert.NotEqual(typeof(Estimand), own.GetType().GetMethod(nameof(Estimand.Reveals))!.DeclaringType);
        });

    /// <summary>When this fails, screen the new field in Disclosure/, and only then list it here.</summary>
    [Theory]
    [InlineData(
        typeof(StudyResults),
        "Name Level Treatment Arms Reference Population PopulationArm "
            + "Rows Outcomes Analyses Notices FormatVersion Profile Flow Covariates"
    )]
    [InlineData(typeof(DataProfile), "RoundedTo LeftOut ArmRows Columns")]
    [InlineData(typeof(ProfiledColumn), "Name Type Blanks Sampled IsConstant Levels Deciles Leans")]
    [InlineData(typeof(OutcomeSummary), "Name Transform Low High Knee Atoms HasDensity Horizon")]
    [InlineData(
        typeof(AnalysisResult),
        "Outcome Subgroup Status Note Rows Estimates Densities Histograms Distributions "
            + "AtRisk Models Diagnostics Overlap"
    )]
    [InlineData(
        typeof(EstimateRow),
        "Arm Reference Estimand Model Term Estimate Se Lower Upper PValue PAdjusted PHolm PBenjaminiHochberg PlugIn "
            + "Status Note"
    )]
    [InlineData(typeof(DensityCurve), "Arm Reference Model Y Density Lower Upper BandLower BandUpper Differs Rescaled")]
    [InlineData(typeof(DifferingRange), "From To Higher")]
    [InlineData(typeof(OutcomeHistogram), "Arm Edges Shares")]
    [InlineData(typeof(DistributionCurve), "Arm Y Probability Lower Upper Note Bounds BandLower BandUpper Unadjusted")]
    [InlineData(typeof(NumbersAtRisk), "Arm Times Rows RoundedTo")]
    [InlineData(typeof(DistributionBounds), "Odds Low High Lower Upper")]
    [InlineData(
        typeof(ModelResult),
        "Arm Model Chosen Status Note Terms Coefficients StandardErrors PlugIn Covariance"
    )]
    [InlineData(typeof(DiagnosticRow), "Arm Check Term Value Threshold Status Note")]
    [InlineData(typeof(OverlapHistogram), "Arm InArm InOthers")]
    [InlineData(typeof(RunRecord), "Version Request Data Started Seconds Tasks AlgorithmVersion")]
    [InlineData(typeof(DataRecord), "Detected Rows Columns HasMoreRows Matched")]
    [InlineData(typeof(MatchedColumns), "Covariates Categorical")]
    [InlineData(typeof(FlowStep), "Stage Rows Column Test ArmRows HasMoreRows")]
    [InlineData(typeof(CovariateTable), "Outcome NotShown Rows")]
    [InlineData(
        typeof(CovariateRow),
        "Column Figure Level Before After Sd DifferenceBefore DifferenceAfter IsApproximate"
    )]
    [InlineData(typeof(ColumnRecord), "Name Type Levels")]
    public void Every_published_field_has_been_screened(Type record, string screened) =>
        Assert.Equal(screened.Split(' ').Order(), record.GetProperties().Select(field => field.Name).Order());

    private AnalysisResult Screened(Patients patients, Func<AnalysisResult, AnalysisResult> addition)
    {
        Wrap = plan => new WithAddition((StudyPlan)plan, addition);
        return Run(patients).Analysis();
    }

    private sealed record Ratio() : ContrastEstimand(Estimands.Mean, new ContrastKind("ratio", "ratio", 1))
    {
        public override IEnumerable<EstimandTerm> Terms(ArmLaws laws) => [];
    }

    /// <summary>Adds to the draft what a later aggregation might.</summary>
    private sealed class WithAddition(StudyPlan plan, Func<AnalysisResult, AnalysisResult> addition) : IRunPlan
    {
        public PlannedTask Prepare => plan.Prepare;

        public IReadOnlyList<PlannedTask> Expand(ITaskContext context) => plan.Expand(context);

        public DataRecord DescribeData(ITaskContext context) => plan.DescribeData(context);

        public StudyResults Aggregate(
            ITaskContext context,
            IReadOnlyDictionary<ContentKey, string> failures,
            int threads
        )
        {
            var draft = plan.Draft(new TaskResults(context, failures), threads);
            var all = draft.Outcomes[0][0];
            draft.Outcomes[0][0] = all with { Result = addition(all.Result) };
            return DisclosureControl.Apply(draft);
        }
    }
}
