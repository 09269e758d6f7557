using System.Globalization;
using System.Text;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.StudyFiles;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Distributed.Tests.Work;

/// <summary>Prepare writes the same bytes from what other tasks read as from reading the file whole.</summary>
public sealed class SharedReadingTests : IDisposable
{
    private const int Rows = 3000;

    private static readonly Dictionary<string, Func<int, Random, object>> Columns = new()
    {
        ["note"] = (_, _) => new string('w', 1000),
        ["arm"] = (row, random) => row % 97 == 0 ? "" : random.GetItems(["usual", "drug"], 1)[0],
        ["y"] = (row, random) => row % 11 == 0 ? -99 : random.NextDouble(),
        ["ill"] = (_, random) => random.Next(3) == 0 ? "Yes" : "No",
        ["years"] = (_, random) => 8 * random.NextDouble(),
        ["cause"] = (_, random) => random.Next(3),
        ["flat"] = (_, _) => 1,
        ["age"] = (_, random) => random.Next(18, 90),
        ["lab"] = (_, random) => (1 + 8 * random.NextDouble()).ToString("0.000", CultureInfo.InvariantCulture),
        ["site"] = (row, random) => row < Rows - 20 ? $"s{random.Next(4)}" : "late",
        ["seen"] = (row, _) => $"{1 + row / 120}/3/2020",
        ["ward"] = (row, _) => $"w{row / 9}",
        ["weight"] = (row, _) => row % 4,
        ["dx1"] = (_, random) => random.Next(40) == 0 ? 1 : 0,
        ["dx2"] = (_, random) => random.Next(40) == 0 ? 1 : 0,
    };

    private readonly TempFolder _folder = new();
    private readonly Scratch _copy = new();
    private readonly FolderStore _store;
    private readonly Uploads _uploads;
    private RunRequest? _request;
    private int _wholeReadings;

    public SharedReadingTests()
    {
        _store = new FolderStore(_folder["store"]);
        _uploads = new Uploads(_store, shareBytes: 250_000);
    }

    public void Dispose()
    {
        _copy.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData("outcomes: [y]\ncovariates: [age, lab, site, seen, dx1, dx2]")]
    [InlineData(
        "outcomes: [y, flat, ill]\ncovariates: ['dx?', flat2, lab]\nsubgroups: [site, {column: age, breaks: [50]}]"
    )]
    [InlineData(
        "outcomes: [{column: years, event: {column: cause, of: 1}, horizon: 5}, ill]\ncovariates: [age, twice]"
    )]
    [InlineData(
        "outcomes: [y]\ncovariates: [age, site, twice]\ncluster: ward\nweights: weight\nselection: {nested: true}"
    )]
    [InlineData("outcomes: [y, ill]\ncovariates: [age, site]\nwhere: {age: {min: 30}, ill: [Yes, No], site: [s0, s1]}")]
    [InlineData("outcomes: [y]\ncovariates: [age, site]\nweights: {column: weight, kind: frequency}")]
    public void Joined_findings_are_the_bytes_of_one_reading(string keys) => AssertJoinedAsWhole(PlanOf(Lines(), keys));

    [Theory]
    [InlineData("y")]
    [InlineData("ill")]
    public void Copies_of_rows_are_noticed_across_groups_of_columns(string outcome)
    {
        var lines = Lines();
        var plan = PlanOf(
            [.. lines[..(Rows / 2)], .. lines[1..(Rows / 2)]],
            $"outcomes: [{outcome}]\ncovariates: [age, lab, years]"
        );

        Assert.Contains(AssertJoinedAsWhole(plan).Notices, notice => notice.Text.Contains("exact copies"));
    }

    [Fact]
    public void A_copy_of_the_outcome_is_found_in_another_group() =>
        Assert.Contains(
            AssertJoinedAsWhole(PlanOf(Lines(), "outcomes: [y]\ncovariates: [age, twice]")).Cautions,
            caution => caution is { Outcome: "y", Check.Term: "twice" }
        );

    [Theory]
    [InlineData("y", "high", "data, line 2801, column 'y': this cell is not a number")]
    [InlineData("age", "1,2", "data, line 2801: this row has 18 fields")]
    [InlineData("weight", "-1", "is negative at line 2801")]
    public void A_fault_in_a_late_share_has_its_line_in_the_file(string column, string cell, string message)
    {
        var plan = PlanOf(Lines((2799, column, cell)), "outcomes: [y]\ncovariates: [age]\nweights: weight");

        Assert.Contains(message, Assert.Throws<InputException>(() => Prepare(plan)).Message);
    }

    [Fact]
    public void A_decimal_mark_that_only_another_group_shows_is_not_guessed()
    {
        // Alone, 1.234 is read with a decimal point. One late decimal comma elsewhere leaves that in doubt.
        var lines = Lines((2799, "age", "\"40,5\""))
            .Select(line => string.Join(',', Without(line, "y", "years", "twice")));
        var plan = PlanOf([.. lines], "outcomes: [ill]\ncovariates: [lab, age]");

        Assert.Contains("could be a decimal mark", Assert.Throws<InputException>(() => Prepare(plan)).Message);
    }

    [Theory]
    [InlineData("prepare rows 2")]
    [InlineData("prepare columns 2")]
    public void A_lost_artifact_costs_one_whole_reading(string lost)
    {
        var plan = PlanOf(Lines(), "outcomes: [y]\ncovariates: [age, lab]");
        var expected = plan.Prepare.Compute(Context() with { Repairs = true });

        var prepared = Prepare(plan, after: task =>
        {
            if (task.Name == lost)
                _store.Delete(ArtifactStore.NameOf(task.Key));
        });

        Assert.Equal(expected, prepared);
        Assert.Equal(2, _wholeReadings);
    }

    [Fact]
    public void A_damaged_upload_is_not_read_in_ranges()
    {
        var plan = PlanOf(Lines(), "outcomes: [y]\ncovariates: [age]");
        var name = $"{Pruning.UploadsFolder}/{DataFile.Hash(_copy.Data)}";
        var bytes = _store.Read(name)!.Bytes;
        bytes[^2] ^= 1;
        _store.Write(name, bytes);

        Assert.Contains("damaged", Assert.Throws<RunFailedException>(() => Prepare(plan)).Message);
    }

    [Fact]
    public void Clearing_leaves_only_the_columns()
    {
        var plan = PlanOf(Lines(), "outcomes: [y]\ncovariates: [age, lab]");
        var before = _store.List(ArtifactStore.Folder).Select(item => item.Name).ToList();
        Prepare(plan);
        var tasks = plan.Expand(Context());

        tasks[^1].Compute(Context());

        Assert.Equal(
            tasks[0].Parts.Append(plan.Prepare.Key).Select(ArtifactStore.NameOf).Concat(before).Order(),
            _store.List(ArtifactStore.Folder).Select(item => item.Name).Order()
        );
    }

    [Fact]
    public void What_is_fitted_has_the_same_keys_however_the_data_was_read()
    {
        var shared = PlanOf(Lines(), "outcomes: [y]\ncovariates: [age, lab, site]");
        var alone = new StudyPlan(_request! with { Shares = 0 }, shardRows: 700);
        Prepare(shared);
        Prepare(alone);

        Assert.NotEqual(alone.Expand(Context())[0].Parts.Count, shared.Expand(Context())[0].Parts.Count);
        Assert.Equal(Fitted(alone), Fitted(shared));

        IEnumerable<ContentKey> Fitted(StudyPlan plan) =>
            plan.Expand(Context()).Where(task => task.Kind != TaskKind.Prepare).Select(task => task.Key);
    }

    [Fact]
    public void Reading_is_shared_by_enough_workers_unless_it_was_done_before()
    {
        PlanOf(Lines(), "outcomes: [y]\ncovariates: [age]");
        var alone = _request! with { Shares = 0 };
        var planner = Planner.OfStudies();
        RunRequest Chosen(int workers) => new ReadingChoice(_store, planner, () => workers).For(alone);

        Assert.Equal([alone, _request], [Chosen(ReadingChoice.FewestWorkers - 1), Chosen(ReadingChoice.FewestWorkers)]);
        Context().Write(planner.Plan(_request).Prepare.Key, new byte[1]);
        Assert.Equal(_request, Chosen(0));
        Context().Write(planner.Plan(alone).Prepare.Key, new byte[1]);
        Assert.Equal(alone, Chosen(100));
    }

    private static string[] Names => [.. Columns.Keys, "twice", "flat2"];

    private static IEnumerable<string> Without(string line, params string[] columns)
    {
        var cells = line.Replace("40,5", "40;5").Split(',');
        return cells.Where((_, index) => !columns.Contains(Names[index])).Select(cell => cell.Replace(';', ','));
    }

    private static string[] Lines((int Row, string Column, string Cell)? change = null)
    {
        var random = new Random(5);
        string Line(int row)
        {
            var cells = Columns.ToDictionary(column => column.Key, column => column.Value(row, random));
            cells["twice"] = cells["y"] is double y and > 0 ? 2 * y : "";
            cells["flat2"] = 7;
            if (change?.Row == row)
                cells[change.Value.Column] = change.Value.Cell;
            return string.Join(',', cells.Values.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture)));
        }

        return [string.Join(',', Names), .. Enumerable.Range(0, Rows).Select(Line)];
    }

    private StudyPlan PlanOf(string[] lines, string keys)
    {
        File.WriteAllText(_copy.Data, string.Join('\n', lines), new UTF8Encoding());
        var hash = _uploads.Add(_copy);
        var study = StudyFile.Parse($"data: {{path: data, missing: ['-99']}}\ntreatment: arm\n{keys}", "study");
        Assert.InRange(_uploads.SharesOf(hash), 4, 6);
        _request = new RunRequest(study, hash, BoostingEngine.FastTree) { Shares = _uploads.SharesOf(hash) };
        return new StudyPlan(_request, shardRows: 700);
    }

    private PreparedData AssertJoinedAsWhole(StudyPlan plan)
    {
        var joined = Prepare(plan);

        Assert.Equal(0, _wholeReadings);
        Assert.All(plan.Expand(Context())[0].Parts, part => Assert.True(_store.Exists(ArtifactStore.NameOf(part))));
        Assert.Equal(plan.Prepare.Compute(Context() with { Repairs = true }), joined);
        Assert.Equal(1, _wholeReadings);
        return Binary.Decode(joined, PreparedDataFormat.Read);
    }

    private byte[] Prepare(StudyPlan plan, Action<PlannedTask>? after = null)
    {
        var context = Context();
        byte[] artifact = [];
        foreach (var task in plan.Reading.Append(plan.Prepare))
        {
            artifact = task.Compute(context);
            context.Write(task.Key, artifact);
            after?.Invoke(task);
        }

        return artifact;
    }

    private TaskContext Context()
    {
        var hash = Pruning.HashOfUpload(_uploads.List().Single());
        return new TaskContext(new ArtifactStore(_store), new ValueCache(), Whole, CancellationToken.None)
        {
            Shares = index => _uploads.FetchShare(hash, index, _copy) is { } share ? (_copy.Data, share) : null,
            RequestsAtOnce = 3,
        };

        string Whole()
        {
            _wholeReadings++;
            _uploads.Fetch(hash, _copy);
            return _copy.Data;
        }
    }
}
