using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Methods;

/// <summary>The estimator, its cross-fitting and its nuisance models.</summary>
internal sealed class EstimatorSentences(RunFacts run, Bibliography sources)
{
    private Study Study => run.Study;

    public IEnumerable<string?> All() =>
        [Estimator(), Subsample(), Learners(), Propensity(), Clipping(), ConditionalLaw(), Hazards(), Censoring()];

    private string Estimator()
    {
        // The propensity defines the overlap population, so a right outcome model cannot make up for a wrong one.
        var robust = Study.Population.Kind == TargetPopulation.Overlap ? "" : "doubly robust ";
        var folds = Study.Cluster is null ? "stratified by arm" : $"keeping each cluster of {Study.Cluster} whole";
        var repeats =
            Study.Repeats == 1
                ? ""
                : $" We averaged over {NumberText.Whole(Study.Repeats)} random splits into folds, "
                    + "and added the variance between splits.";
        return $"We used {robust}augmented inverse probability weighting "
            + $"({sources.Cite(Reference.AugmentedWeighting)}) with {NumberText.Whole(Study.Folds)}-fold "
            + $"cross-fitting ({sources.Cite(Reference.CrossFitting)}), {folds}.{repeats}";
    }

    /// <summary>Many covariates raise the budget, so this is its least.</summary>
    private string? Subsample()
    {
        var budget = FoldRows.Budget((int)run.Results.Rows, terms: 0);
        var training = run.Results.Rows * (Study.Folds - 1) / Study.Folds;
        return training <= budget
            ? null
            : $"Each fold's models were trained on a sample of at least {NumberText.Whole(budget)} {run.Units}, "
                + "and all contributed to the estimates.";
    }

    private string? Learners() =>
        run.IsAdjusted
            ? "Numeric covariates were binned, and any missing covariate values formed a category of their own. "
                + "The base learner was a penalised additive regression with selected interactions, "
                + $"followed by {Trees()} on its residuals where the data supported it."
            : null;

    private string Trees() =>
        Study.Learner == LearnerKind.Forest ? "a random forest"
        : run.Record.Request.Engine == BoostingEngine.LightGbm
            ? $"gradient boosting (LightGBM; {sources.Cite(Reference.LightGbm)})"
        : $"gradient boosting (ML.NET FastTree; {sources.Cite(Reference.GradientBoosting)})";

    private string? Propensity() =>
        run.IsPropensityKnown || !run.IsAdjusted
            ? null
            : "The propensity score was fitted with this learner on the logit scale"
                + (run.Results.Arms.Count > 2 ? ", for each arm against the rest, and normalised." : ".");

    /// <summary>It restates <see cref="AipwScore.Floor"/>.</summary>
    private string? Clipping()
    {
        var clip = Phrases.Setting(Study.Propensity.Clip);
        if (run.IsPropensityKnown)
        {
            var lower = Study.Propensity.ScaleClip
                ? "; this limit fell in proportion for an arm with under half of its outcomes observed"
                : "";
            return run.HasEveryOutcome
                ? null
                : $"The probability of an observed outcome was truncated below at {clip}{lower}.";
        }

        var probability = run.HasEveryOutcome
            ? "The propensity for each arm"
            : "The probability of being in an arm with an observed outcome";
        var relative = Study.Population.Kind switch
        {
            TargetPopulation.Treated => ", divided by the propensity for the treated arm,",
            TargetPopulation.Overlap => ", divided by the overlap tilting function,",
            _ => "",
        };
        return $"{probability}{relative} was truncated below at {clip}{(Study.Propensity.ScaleClip ? Scaling() : "")}.";
    }

    /// <summary>The formula stands for its value, which would give away the number treated.</summary>
    private string Scaling()
    {
        var raised =
            Study.Population.Kind == TargetPopulation.Treated
                ? ", or in a comparison arm at 5 / (√n ln n) for n treated if that was greater "
                    + $"({sources.Cite(Reference.Truncation)})"
                : "";
        var arm = run.HasEveryOutcome ? "an arm with" : "an arm whose observed outcomes were";
        return $"{raised}; this limit fell in proportion for {arm} under half of the {run.Units}";
    }

    private string? ConditionalLaw()
    {
        if (!run.IsAdjusted || run.Outcomes.All(outcome => outcome.Horizon is not null))
            return null;
        var outcome = run.Events.Any() ? "an outcome other than a time to an event" : "the outcome";
        var inputs = run.IsPropensityKnown ? "the covariates and" : "the covariates, the propensity score and";
        var ridge =
            !run.IsPropensityKnown ? ", with a ridge regression on the forests' residuals"
            : run.HasEveryOutcome ? ""
            : ", with a ridge regression on the forests' residuals where outcomes were missing";
        return $"The conditional distribution of {outcome} was fitted in each arm by a random forest on {inputs} "
            + $"a prognostic score from the base learner{ridge}.";
    }

    private string? Hazards() =>
        run.IsAdjusted && run.Events.Any()
            ? "Cause-specific hazards were fitted with the base learner by Poisson regression, with a baseline for "
                + "each arm and effects that could change over time."
            : null;

    private string? Censoring() =>
        run.Events.Any(own => own.Censored is not [])
            ? $"Censoring was assumed independent given {(run.IsAdjusted ? "the arm and the covariates" : "the arm")}"
                + ", and was handled by augmented inverse probability of censoring weighting "
                + $"({sources.Cite(Reference.Censoring)}), with the probability of remaining uncensored truncated "
                + $"below at {Phrases.Setting(Redistribution.LeastUncensored)}."
            : null;
}
