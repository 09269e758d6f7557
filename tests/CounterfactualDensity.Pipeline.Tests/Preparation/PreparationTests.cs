using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Tests.Storage;
using CounterfactualDensity.Pipeline.Tests.Studies;
using CounterfactualDensity.Pipeline.Tests.WholeStudies;

namespace CounterfactualDensity.Pipeline.Tests.Preparation;

public sealed class PreparationTests : IDisposable
{
    private const int Rows = 40_000;

    private readonly TempFolder _folder = new();
    private readonly Study _study = StudyText.Parse(StudyText.With("covariates: [x1, site, day, x2]"));
    private readonly StudyTable _table;

    public PreparationTests()
    {
        var patients = new Patients(Rows)
            .With("site", row => row % 5 == 0 ? null : $"site {row % 3}")
            .With("day", row => row % 7 == 0 ? null : $"2024-01-{10 + row % 9}")
            .With("x2", row => row % 2 == 0 ? null : row);
        _table = new StudyTable(_study, _folder.Write("data.csv", patients.Csv()), CancellationToken.None);
    }

    public void Dispose()
    {
        _table.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void Columns_share_one_buffer_and_keep_nothing_of_the_one_before()
    {
        var cohort = new Cohort(_table, _study, _study.MinimumCell);
        var loader = new ColumnLoader(_table, cohort);
        var buffer = loader.Load(_table.Outcomes[0]);

        Assert.All(_table.Covariates, column =>
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            var values = loader.Load(column);
            var allocated = GC.GetAllocatedBytesForCurrentThread() - before;

            Assert.Same(buffer, values);
            Assert.InRange(allocated, 0, Rows * sizeof(double) / 2);
            Assert.Equal(column.Load().Order(), values.Order());
        });
    }

    [Fact]
    public void A_setting_that_does_not_fit_the_outcome_fails_that_outcome()
    {
        var outcome = Prepare(new OutcomeSpec("y") { Range = new ValueRange(500, 600) }, () => { });

        Assert.Contains("'y' cannot be analysed. Fewer than two distinct values", outcome.Failure);
    }

    [Fact]
    public void A_programming_error_is_not_blamed_on_the_outcome() =>
        Assert.Throws<ArgumentException>(() => Prepare(new OutcomeSpec("y"), () => StoreName.Checked("..")));

    private PreparedOutcome Prepare(OutcomeSpec spec, Action onWrite)
    {
        var cohort = new Cohort(_table, _study, _study.MinimumCell);
        var store = WatchedStore.OnChange(new FolderStore(_folder["store"]), onWrite);
        var context = new TaskContext(new ArtifactStore(store), new ValueCache(), null, CancellationToken.None);
        var shards = new ShardWriter(context, cohort.Rows, null, Rows);
        return new OutcomePreparation(cohort, [], shards, 15).Prepare(
            "y",
            _table.Outcomes[0],
            new ColumnLoader(_table, cohort).Load(_table.Outcomes[0]),
            spec
        );
    }
}
