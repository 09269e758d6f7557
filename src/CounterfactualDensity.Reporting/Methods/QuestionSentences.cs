using CounterfactualDensity.Influence;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Methods;

/// <summary>The estimand: what was estimated, for whom, and on which assumptions.</summary>
internal sealed class QuestionSentences(RunFacts run, Bibliography sources)
{
    private StudyResults Results => run.Results;

    public IEnumerable<string?> All() =>
        [Estimand(), Failures(), Horizons(), Sample(), Exclusions(), Target(), Adjustment(), MissingOutcomes()];

    private string Estimand()
    {
        var outcomes = Phrases.Names([.. Results.Outcomes.Select(outcome => outcome.Name)], "outcomes");
        var distribution = Results.Outcomes.Count == 1 ? "distribution" : "distributions";
        return $"We estimated the counterfactual {distribution} of {outcomes} under each level of "
            + $"{Results.Treatment} ({Labels.List(Results.Arms)}), with {Results.Reference} as the reference "
            + $"({sources.Cite(Reference.Paper)}).";
    }

    private string? Failures() =>
        run.FailedOutcomes.Count == 0
            ? null
            : $"No estimates could be made for {Phrases.Names(run.FailedOutcomes, "outcomes")}.";

    private string? Horizons()
    {
        var times = run
            .Outcomes.Where(outcome => outcome.Horizon is not null)
            .Select(outcome => $"{outcome.Name} (horizon {Phrases.Setting(outcome.Horizon!.Value)})")
            .ToList();
        if (times.Count == 0)
            return null;
        var competing = run.Events.Any(own => own is { Of: not null, Competing: not [] })
            ? " Any competing event was taken to rule the event out."
            : "";
        return $"We analysed {Phrases.Names(times, "outcomes")} as time to an event, and estimated the cumulative "
            + $"incidence and the restricted mean event-free time.{competing}";
    }

    private string Sample()
    {
        var tests = run.Steps(FlowStage.Where).Select(step => $"{step.Column} was {step.Test}").ToList();
        var chosen = tests.Count == 0 ? "" : $" for which {Labels.List(tests)}";
        var weights = run.Study switch
        {
            { Weights: null } => "",
            { WeightKind: WeightKind.Frequency } => $", with the frequency weights in {run.Study.Weights}",
            _ => $", with the sampling weights in {run.Study.Weights}",
        };
        return $"The analysis included {NumberText.Whole(Results.Rows)} {run.Units}{chosen}{weights}.";
    }

    private string? Exclusions() =>
        run.Steps(FlowStage.NoTreatment).Any(step => step.Rows != 0)
            ? "Those with a missing treatment were excluded."
            : null;

    private string Target() =>
        run.Study.Population.Kind switch
        {
            TargetPopulation.Treated =>
                $"The target population was the treated ({Labels.Arm(Results, Results.PopulationArm)}).",
            TargetPopulation.Overlap =>
                $"The target population was defined by overlap weights ({sources.Cite(Reference.OverlapWeights)}).",
            TargetPopulation.Trimmed => "The target population was those whose propensity for every arm was above "
                + $"{NumberText.Short(Population.TrimmingLimit(Results.Arms.Count))} "
                + $"({sources.Cite(Reference.Trimming)}), and the intervals take that set as given.",
            _ => "The target population was everyone analysed.",
        };

    private string Adjustment()
    {
        var covariates =
            run.CovariateCount > run.Covariates.Count
                ? $"{NumberText.Whole(run.CovariateCount)} covariates"
                : Phrases.Names(run.Covariates, "covariates");
        var adjusted = run.IsAdjusted ? $"We adjusted for {covariates}" : "We adjusted for no covariates";
        var confounding = run.IsAdjusted ? "no unmeasured confounding" : "no confounding";
        return run.IsPropensityKnown
            ? $"{adjusted}, took the probabilities of treatment as known, and assumed consistency and no interference."
            : $"{adjusted}, and assumed consistency, positivity, no interference and {confounding}.";
    }

    private string MissingOutcomes() =>
        run.HasEveryOutcome
            ? "No outcome was missing."
            : "Any missing outcomes were assumed to be missing at random given "
                + $"{(run.IsAdjusted ? "the arm and the covariates" : "the arm")}; those {run.Units} were kept, and "
                + "the probability of an observed outcome was modelled.";
}
