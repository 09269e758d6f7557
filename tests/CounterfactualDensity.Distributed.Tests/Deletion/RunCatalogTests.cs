using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Tests.Storage;
using static CounterfactualDensity.ClusterSupport.TestKeys;

namespace CounterfactualDensity.Distributed.Tests.Deletion;

public sealed class RunCatalogTests : IDisposable
{
    private readonly StoreRig _rig = new();
    private readonly List<RunStatus> _newestFirst = [];

    public RunCatalogTests()
    {
        var random = new Random(1);
        for (var run = 0; run < 40; run++)
        {
            var caller = new[] { Writer, Writer with { Name = "wanda" }, Outsider }[random.Next(3)];
            var started = _rig.Start(caller, _rig.Upload(caller, "cohort"), $"name: study {random.Next(3)}\n");
            _newestFirst.Insert(0, run % 10 == 0 ? started : _rig.Finish(started));
            _rig.Clock.Advance(TimeSpan.FromSeconds(1));
        }
    }

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData(null, null, null)]
    [InlineData("queued", null, null)]
    [InlineData("finished", "study 1", null)]
    [InlineData(null, "study 2", "wanda")]
    public void Pages_of_a_filtered_list_add_up_to_what_reading_every_record_gives(
        string? state,
        string? name,
        string? owner
    )
    {
        var expected = _newestFirst.Where(run =>
            run.Team == Reader.Team
            && (state is null || run.HasEnded == (state == "finished"))
            && run.Name == (name ?? run.Name)
            && run.Owner == (owner ?? run.Owner)
        );
        var listed = new List<string>();
        var filter = new RunFilter(state, name, Owner: owner);

        while (_rig.Get<RunCatalog>().List(Reader, filter with { Before = listed.LastOrDefault() }, 3) is [_, ..] page)
            listed.AddRange(page.Select(run => run.Id));

        Assert.NotEmpty(listed);
        Assert.Equal(expected.Select(run => run.Id), listed);
    }

    [Fact]
    public void A_page_reads_its_own_records_and_those_of_live_runs()
    {
        _rig.Get<RunCatalog>().All();
        var reads = 0;
        _rig.Store.Before = (call, _) => reads += call == StoreCall.Read ? 1 : 0;

        _rig.Get<RunCatalog>().List(Admin, new RunFilter(Name: "study 1"), limit: 2);

        Assert.Equal(2 + _newestFirst.Count(run => !run.HasEnded), reads);
    }
}
