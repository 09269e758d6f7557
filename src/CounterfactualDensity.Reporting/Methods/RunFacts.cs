using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Reporting.Methods;

/// <summary>
/// What a run did. It reads only the study and what disclosure control let through, and takes the names of arms from
/// the results, since the study may spell out one that is withheld.
/// </summary>
internal sealed class RunFacts
{
    private readonly HashSet<Estimand> _reported;

    public RunFacts(StudyResults results, RunRecord record)
    {
        Results = results;
        Record = record;
        var failed = results
            .Analyses.GroupBy(analysis => analysis.Outcome)
            .Where(own => own.All(analysis => analysis.Status == ResultStatus.Failed))
            .Select(own => own.Key)
            .ToList();
        FailedOutcomes = failed;
        Outcomes = [.. results.Outcomes.ExceptBy(failed, outcome => outcome.Name)];
        _reported =
        [
            .. results
                .Analyses.SelectMany(analysis => analysis.Estimates)
                .Where(row => row.Estimate is not null || row.PValue is not null)
                .Select(row => row.Estimand),
        ];
        Covariates =
            results.Covariates is { } table ? [.. table.Rows.Select(row => row.Column).Distinct()]
            : ShowsEveryArm ? []
            : StatedCovariates();
    }

    public StudyResults Results { get; }

    public RunRecord Record { get; }

    public Study Study => Record.Request.Study;

    /// <summary>Those that did not fail.</summary>
    public IReadOnlyList<OutcomeSummary> Outcomes { get; }

    public IReadOnlyList<string> FailedOutcomes { get; }

    /// <summary>
    /// From the table of covariates, which lacks those that were left out and has the subgroup columns. Where that is
    /// withheld, they are the study's.
    /// </summary>
    public IReadOnlyList<string> Covariates { get; }

    /// <summary>It counts those too that a long table leaves off.</summary>
    public int CovariateCount => Covariates.Count + (Results.Covariates?.NotShown ?? 0);

    public bool IsAdjusted => CovariateCount > 0;

    public bool IsPropensityKnown => Study.Propensity.Known is not null;

    /// <summary>What the rows are called.</summary>
    public string Units => Study is { Weights: not null, WeightKind: WeightKind.Frequency } ? "people" : "records";

    /// <summary>False also where a count is withheld.</summary>
    public bool HasEveryOutcome =>
        Steps(FlowStage.Observed).ToList() is { Count: > 0 } observed
        && observed.TrueForAll(step => step.Rows == Results.Rows);

    /// <summary>Those of the outcomes that are times to an event.</summary>
    public IEnumerable<EventSpec> Events =>
        from outcome in Study.Outcomes
        where outcome.Event is not null && !FailedOutcomes.Contains(outcome.Name ?? outcome.Column)
        select outcome.Event;

    private bool ShowsEveryArm => Steps(FlowStage.Analysed).Any(step => step.ArmRows.All(rows => rows is not null));

    /// <summary>Whether some row gives a number for it.</summary>
    public bool Reports(Estimand estimand) => _reported.Contains(estimand);

    public IEnumerable<FlowStep> Steps(FlowStage stage) => (Results.Flow ?? []).Where(step => step.Stage == stage);

    private List<string> StatedCovariates() =>
        [
            .. (Record.Data.Matched?.Covariates ?? Study.Covariates).Union(
                Study.Subgroups.Select(subgroup => subgroup.Column),
                StringComparer.OrdinalIgnoreCase
            ),
        ];
}
