using System.Text.RegularExpressions;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Benchmarks.Simulator;

/// <summary>
/// The cost of every task of a study. One that is too large to run here is only prepared. Its outcomes are alike, and
/// named y001 and so on, so each takes its costs from one of the same study with only the first few.
/// </summary>
internal sealed partial class Workload
{
    private readonly StudyTrace _sample;

    // The cached values that several outcomes use, as the covariates are. Any other is an outcome's own.
    private readonly HashSet<ContentKey> _shared;

    public Workload(StudyTrace whole)
        : this(whole, whole) { }

    public Workload(StudyTrace prepared, StudyTrace sample)
    {
        Study = prepared;
        _sample = sample;
        _shared =
        [
            .. from task in sample.Tasks
            from key in task.Value.Cached
            group OutcomeName().Match(task.Key).Value by key into users
            where users.Distinct().Count() > 1
            select users.Key,
        ];
    }

    public StudyTrace Study { get; }

    /// <summary>That of the sample, as many times as the study is larger.</summary>
    public (Cost Cost, double Times) Conclusion =>
        (_sample.Conclusion, (double)Study.Request.Study.Outcomes.Count / SampledOutcomes);

    private int SampledOutcomes => _sample.Request.Study.Outcomes.Count;

    public Cost CostOf(PlannedTask task) => Study.Tasks.GetValueOrDefault(task.Name) ?? _sample.Tasks[Twin(task.Name)];

    /// <summary>What loading a cached value takes, and the name under which a worker keeps it for this task.</summary>
    public (Cost Load, (ContentKey, string) Name) CachedFor(PlannedTask task, ContentKey key) =>
        (
            Study.Loads.GetValueOrDefault(key) ?? _sample.Loads.GetValueOrDefault(key) ?? new Cost(),
            (key, _shared.Contains(key) ? "" : OutcomeName().Match(task.Name).Value)
        );

    [GeneratedRegex(@"\by(\d{3})\b")]
    private static partial Regex OutcomeName();

    private string Twin(string name) =>
        OutcomeName()
            .Replace(name, outcome => $"y{(int.Parse(outcome.Groups[1].Value, null) - 1) % SampledOutcomes + 1:000}");
}
