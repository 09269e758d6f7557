using System.Collections.Concurrent;
using System.Globalization;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Reporting.Comparison;

namespace CounterfactualDensity.Distributed.Tests.Schedules;

/// <summary>Stands in for the coordinator. The data is a number of rows, and the effect is a hundredth of it.</summary>
internal sealed class FakeRuns : IScheduledRuns
{
    private readonly ConcurrentDictionary<string, string> _studies = [];

    /// <summary>The data's hash, by run.</summary>
    public ConcurrentDictionary<string, string> Submitted { get; } = [];

    public HashSet<string> Cancelled { get; } = [];

    public Func<int> Data { get; set; } = () => 1000;

    public Func<string?> Fit { get; set; } = () => null;

    /// <summary>How a run stands when it is asked.</summary>
    public FiringState State { get; set; } = FiringState.Finished;

    public void CheckLocation(Study study, string team)
    {
        if (!study.Data.Location.StartsWith("/data/", StringComparison.Ordinal))
            throw new InputException("The location is not allowed.");
    }

    public string? CheckFit(Study study, string team, CancellationToken cancellation) => Fit();

    public Provenance? ProvenanceOf(string run) => new(Submitted[run], _studies[run], "0.1.0", "1");

    public string Snapshot(Study study, RunOrigin origin) => Data().ToString(CultureInfo.InvariantCulture);

    public RunEnd? Follow(string run, Study study, string dataHash, RunOrigin origin)
    {
        var rows = int.Parse(Submitted.GetOrAdd(run, dataHash), CultureInfo.InvariantCulture);
        _studies.TryAdd(run, StoredRequest.TextOf(study));
        var effect = new EstimateRow("1", "0", Estimands.MeanDifference, "", "") { Estimate = rows / 100.0, Se = 1 };
        var results = new StudyResults(
            study.Name,
            0.95,
            "a",
            ["0", "1"],
            "0",
            rows,
            [],
            [new("y", "all", ResultStatus.Ok, "", rows) { Estimates = [effect] }],
            []
        );
        return State switch
        {
            FiringState.Running => null,
            FiringState.Failed => new RunEnd(State, "There is no level 'placebo'.", null),
            _ => new RunEnd(State, null, results),
        };
    }

    public void Cancel(string run) => Cancelled.Add(run);
}
