using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

/// <summary>However the sums are divided, and whether or not they are stored, the results are the same bytes.</summary>
public class SumsLayoutTests : Workbench
{
    private const string Subgroups = "subgroups: [sex, site]";

    private static readonly SumsLimits ByShard = new() { StoredBytes = long.MaxValue / 2 };
    private static readonly SumsLimits ByBlock = ByShard with { TasksByShard = 0 };
    private static readonly SumsLimits Unstored = new() { StoredBytes = 0, StoredBytesForEachRow = 0 };

    private readonly Patients _patients = new Patients(600)
        .With("sex", row => row % 2 == 0 ? "F" : "M")
        .With("site", row => $"s{row % 3}")
        .With("ward", row => row / 7);

    [Theory]
    [InlineData("cluster: ward", 1)]
    [InlineData("sensitivity: [1.5]\nrepeats: 2", 2)]
    [InlineData("selection: {nested: true}\nmodels: [{sizes: [2, 3]}]", 3)]
    public void Every_layout_gives_the_same_results(string more, int splits)
    {
        ShardRows = 200;
        var yardsticks = more.StartsWith("sensitivity", StringComparison.Ordinal) ? 1 : 0;
        SumsLimits[] layouts =
        [
            ByShard,
            ByBlock,
            ByBlock with
            {
                PassBytes = 0,
            },
            Unstored,
            Unstored with
            {
                PassBytes = 0,
            },
        ];

        var runs = Array.ConvertAll(layouts, limits => Afresh(limits, Subgroups, "folds: 2", more));

        // Two folds, of three shards and six subgroups.
        Assert.Equal(
            [6 * splits, 2 * splits, 12 * splits, 0, 0],
            runs.Select(run => run.Computed(TaskKind.Sums) - yardsticks)
        );
        Assert.False(runs[0].Results.HasFailures());
        Assert.All(runs, run => Assert.Equal(runs[0].Results.AsJson(), run.Results.AsJson()));
    }

    [Fact]
    public void Several_blocks_are_always_stored_and_add_up_as_their_shards_do()
    {
        ShardRows = 30;
        var byShard = Afresh(ByShard, "folds: 2");
        var byBlock = Afresh(Unstored, "folds: 2");

        Assert.Equal((2 * 20, 2 * 3), (byShard.Computed(TaskKind.Sums), byBlock.Computed(TaskKind.Sums)));
        Assert.Equal(byShard.Results.AsJson(), byBlock.Results.AsJson());
    }

    [Fact]
    public void Without_stored_sums_another_column_of_subgroups_computes_only_its_own_and_moves_no_other()
    {
        SumsLimits = Unstored;
        const string Covariates = "covariates: [x1, sex, site]";
        var before = Run(_patients, Covariates, "subgroups: [site]");
        var after = Outcome(_patients, Covariates, Subgroups);

        Assert.Equal((0, 2), (after.Computed(TaskKind.Nuisance), after.Computed(TaskKind.Summary)));
        Assert.Equal(Afresh(Unstored, Covariates, Subgroups).Results.AsJson(), after.Results.AsJson());
        Assert.Equal(before.Analysis("site=s1").Numbers(), after.Results.Analysis("site=s1").Numbers());
    }

    [Fact]
    public void Columns_that_are_copies_of_each_other_get_the_same_results_under_their_own_names()
    {
        _patients.With("copy", row => _patients.Y[row]).With("gender", row => row % 2 == 0 ? "F" : "M");
        string[] keys = ["outcomes: [y, copy]", "subgroups: [sex, site, gender]"];

        var results = Afresh(Unstored with { PassBytes = 3 << 20 }, keys).Results;

        Assert.Equal(Afresh(ByShard, keys).Results.AsJson(), results.AsJson());
        Assert.Equal(results.Analysis("sex=M").Numbers(), results.Analysis("gender=M", "copy").Numbers());
    }

    [Fact]
    public void The_results_are_joined_without_reading_any_sums()
    {
        var parts = new List<ContentKey>();
        Wrap = plan => new Emptying(plan, parts, Folder["store"]);

        var run = Afresh(ByShard, Subgroups);

        Assert.Equal(5 * 6, parts.Count);
        Assert.Equal(5, run.Computed(TaskKind.Sums));
        Assert.NotNull(run.Results.Row(Estimands.HeterogeneityTest, "site").PValue);
    }

    private RunOutcome Afresh(SumsLimits limits, params string[] keys)
    {
        if (Directory.Exists(Folder["store"]))
            Directory.Delete(Folder["store"], recursive: true);
        SumsLimits = limits;
        return Outcome(_patients, keys);
    }

    /// <summary>Deletes the stored sums before each aggregation, which could then never end if it read any.</summary>
    private sealed class Emptying(IRunPlan plan, List<ContentKey> deleted, string store) : IRunPlan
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
            deleted.AddRange(Expand(context).Where(task => task.Kind == TaskKind.Sums).SelectMany(task => task.Parts));
            deleted.ForEach(new ArtifactStore(new FolderStore(store)).Delete);
            ((TaskContext)context).Cache.Clear();
            return plan.Aggregate(context, failures, threads);
        }
    }
}
