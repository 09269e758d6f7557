using CounterfactualDensity.Effects;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Aggregation;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.StudyFiles;
using CounterfactualDensity.Pipeline.Tasks;
using CounterfactualDensity.Sensitivity;

namespace CounterfactualDensity.Pipeline.Tests.Versions;

/// <summary>Runs the tasks of a fixed study. Only this class knows how to open each kind's artifacts.</summary>
internal sealed class FingerprintedRun
{
    /// <summary>Fewer than the study's rows, so that there are two shards.</summary>
    private const int ShardRows = 300;

    private readonly TaskContext _context;
    private readonly ILookup<TaskKind, PlannedTask> _tasks;
    private readonly AnalysisTasks[] _analyses;

    private FingerprintedRun(TaskContext context, StudyPlan plan)
    {
        _context = context;
        _tasks = plan.Expand(context).ToLookup(task => task.Kind);
        _analyses = [.. plan.AnalysesOf(context).SelectMany(analyses => analyses)];
    }

    public static Dictionary<TaskKind, Fingerprint> Of(string name, int seed)
    {
        using var folder = new TempFolder();
        var data = new HashedData(folder.Write("data.csv", FixedStudies.Csv(seed)));
        var study = StudyFile.Parse(FixedStudies.Study(name, seed), name);
        if (study.Boosting == BoostingEngine.LightGbm && Boosting.Available() != BoostingEngine.LightGbm)
            throw OptionalTools.Unavailable("LightGBM's native library does not load here.");
        var plan = new StudyPlan(new RunRequest(study, data.Hash, study.Boosting!.Value), ShardRows)
        {
            // Models and sums are known by the stored sums.
            SumsLimits = new SumsLimits { StoredBytes = int.MaxValue },
        };
        var artifacts = new ArtifactStore(new FolderStore(folder["store"]));
        var context = new TaskContext(artifacts, new ValueCache(), data.PathToRead, CancellationToken.None);

        Execute(context, plan.Prepare);
        foreach (var task in plan.Expand(context).Skip(1))
            Execute(context, task);
        return Enum.GetValues<TaskKind>().ToDictionary(kind => kind, new FingerprintedRun(context, plan).Of);
    }

    private static void Execute(TaskContext context, PlannedTask task)
    {
        var outcome = context.Execute([task]).Single();
        Assert.True(outcome.Verdict == TaskVerdict.Done, $"{task.Name}: {outcome.Reason}");
    }

    private static Fingerprint Whole(List<byte[]> artifacts, Action<BinaryReader> read) =>
        Fingerprint.Of(artifacts, artifacts.Select(artifact => FingerprintReader.Of(artifact, read)));

    private Fingerprint Of(TaskKind kind) =>
        kind switch
        {
            TaskKind.Prepare => OfPrepare(),
            TaskKind.Propensity => OfModels(kind, ArmSum.TreatmentError, _ => []),
            TaskKind.Nuisance => OfModels(kind, ArmSum.ObservationError, sums => sums.Mu),
            TaskKind.Sums => OfSums(),
            TaskKind.Candidate => Whole(Artifacts(kind), reader => ChosenModels.Read(reader)),
            TaskKind.Effect => Whole(Artifacts(kind), reader => EffectFit.Read(reader)),
            TaskKind.Summary => OfSummaries(),
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };

    // A sums task writes parts, except for the yardstick.
    private Fingerprint OfSums()
    {
        var parts = Parts(TaskKind.Sums);
        var yardsticks = Artifacts(TaskKind.Sums).FindAll(artifact => artifact.Length > 0);
        return Fingerprint.Of(
            [.. parts, .. yardsticks],
            [
                .. parts.Select(part => FingerprintReader.Of(part, reader => SubgroupSums.Read(reader))),
                .. yardsticks.Select(own => FingerprintReader.Of(own, reader => reader.ReadEach(CovariateOdds.Read))),
            ]
        );
    }

    private Fingerprint OfSummaries()
    {
        var values = _analyses
            .Where(analysis => analysis.Summary is not null)
            .Select(analysis =>
                FingerprintReader.Of([.. _context.Read(analysis.Summary!)], reader =>
                    AnalysisSummary.Read(reader, analysis.Plan.Outcome.Outcome.Grid!)
                )
            );
        return Fingerprint.Of(Artifacts(TaskKind.Summary), values);
    }

    private Fingerprint OfPrepare()
    {
        var artifact = Artifacts(TaskKind.Prepare).Single();
        var data = Binary.Decode(artifact, PreparedDataFormat.Read);
        IEnumerable<double> Shards(IEnumerable<StoredColumn?> columns, Action<BinaryReader> read) =>
            columns
                .SelectMany(column => column?.Shards ?? [])
                .Select(shard => FingerprintReader.Of([.. _context.Read(shard)], read));

        StoredColumn[] codes = [data.Arm, .. data.Repeats, .. data.Halves, .. data.Partitions.Select(by => by.Codes)];
        return Fingerprint.Of(
            [artifact, .. Parts(TaskKind.Prepare)],
            [
                FingerprintReader.Of(artifact, reader => PreparedDataFormat.Read(reader)),
                .. Shards(codes, reader => reader.ReadArray<byte>()),
                .. Shards([data.Cluster], reader => reader.ReadArray<int>()),
                .. Shards([data.Weight, .. data.Outcomes.Select(outcome => outcome.Values)], reader =>
                    reader.ReadArray<double>()
                ),
                .. Shards(data.Covariates.Select(covariate => covariate.Codes).DistinctBy(pack => pack.Key), reader =>
                    CovariatePacks.Read(reader)
                ),
            ]
        );
    }

    /// <summary>Models are known by their size, and by the held-out sums that only their predictions move.</summary>
    private Fingerprint OfModels(TaskKind kind, ArmSum error, Func<InfluenceSums, double[]> predictions)
    {
        var values = Parts(TaskKind.Sums)
            .Select(part => Binary.Decode(part, SubgroupSums.Read))
            .Select(sums =>
                FingerprintReader.Of([
                    [.. Enumerable.Range(0, sums.Influence.Arms).Select(arm => sums.Diagnostics[arm, error])],
                    predictions(sums.Influence),
                ])
            );
        return Fingerprint.Of(Artifacts(kind), values);
    }

    private List<byte[]> Artifacts(TaskKind kind) => [.. _tasks[kind].Select(task => _context.Read(task).ToArray())];

    private List<byte[]> Parts(TaskKind kind) =>
        [.. _tasks[kind].SelectMany(task => task.Parts).Select(part => _context.Read(part).ToArray())];
}
