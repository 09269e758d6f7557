using CounterfactualDensity.Data;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Tasks;
using CounterfactualDensity.Pipeline.Tests.Studies;
using CounterfactualDensity.Pipeline.Tests.WholeStudies;

namespace CounterfactualDensity.Pipeline.Tests.Preparation;

public sealed class WideStudyTests : IDisposable
{
    private const int Rows = 12_000;
    private const int Codes = 150;

    private readonly TempFolder _folder = new();
    private readonly Study _study = StudyText.Parse(
        StudyText.With("covariates: [x1, 'c*']") + "\nwhere: {x2: {max: 0.9}}"
    );
    private readonly Patients _patients = new(Rows);

    public WideStudyTests()
    {
        var random = new Random(1);
        (string? Usual, string Rare)[] kinds = [("0", "1"), (null, "2.5"), ("No", "Yes"), ("2", "NA")];
        for (var code = 0; code < Codes; code++)
        {
            var (usual, rare) = kinds[code % kinds.Length];
            var share = 0.3 * code / Codes;
            _patients.With($"c{code}", _ => random.NextDouble() < share ? rare : usual);
        }

        _patients.With("a", row => row % 50 == 0 ? null : _patients.A[row]);
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_rare_code_is_loaded_as_a_list_of_the_same_values()
    {
        using var table = Table();
        var loader = new ColumnLoader(table, new Cohort(table, _study, _study.MinimumCell));

        Assert.All(table.Covariates, column =>
            Assert.Equal([.. loader.LoadCovariate(column).Dense()], loader.Load(column))
        );
        Assert.All(table.Covariates[1..(Codes / 2)], column => Assert.NotNull(loader.LoadCovariate(column).Rows));
    }

    [Fact]
    public void Prepare_writes_the_same_bytes_on_any_number_of_threads() =>
        Assert.Equal(Prepare(threads: 1).Artifact, Prepare(threads: 4).Artifact);

    [Fact]
    public void Covariates_share_a_few_artifacts_and_are_read_back_in_their_places()
    {
        var (artifact, context) = Prepare(threads: 2);
        var data = Binary.Decode(artifact, PreparedDataFormat.Read);
        using var table = Table();
        var cohort = new Cohort(table, _study, _study.MinimumCell);
        var loader = new ColumnLoader(table, cohort);
        var everyRow = RowReader.Training(context, data, data.Repeats[0], fold: _study.Folds).RowSet();

        Assert.InRange(data.Covariates.DistinctBy(covariate => covariate.Codes.Key).Count(), 2, 5);
        foreach (var (covariate, read) in data.Covariates.Zip(everyRow.Covariates))
        {
            var column = table.Covariates.Single(own => own.Name == covariate.Name);
            var binned = CovariatePreparation.Bin(column, new ColumnValues(loader.Load(column)), [])!;
            Assert.Equal(binned.AllCodes(), read.AllCodes());
        }
    }

    [Fact]
    public void The_outcomes_fault_comes_before_a_covariates_on_any_number_of_threads()
    {
        _patients.With("y", _ => 1).With("c0", row => row == 7 ? "1.23457E+11" : $"id-{row}");

        Assert.Contains("'y' is constant", Assert.Throws<InputException>(() => Prepare(threads: 4)).Message);
    }

    private StudyTable Table() => new(_study, _folder.Write("data.csv", _patients.Csv()), CancellationToken.None);

    private (byte[] Artifact, TaskContext Context) Prepare(int threads)
    {
        var path = _folder.Write("data.csv", _patients.Csv());
        var artifacts = new ArtifactStore(new FolderStore(_folder[$"store {threads}"]));
        var context = new TaskContext(artifacts, new ValueCache(), () => path, CancellationToken.None)
        {
            Threads = threads,
        };
        var task = new PrepareTask(new RunRequest(_study, "", BoostingEngine.FastTree), shardRows: Rows / 2);
        return (task.Planned.Compute(context), context);
    }
}
