using System.Text;
using CounterfactualDensity.Distributed.Schedules;
using static CounterfactualDensity.Distributed.Tests.Schedules.ScheduleRig;

namespace CounterfactualDensity.Distributed.Tests.Schedules;

/// <summary>The first run has 7,777 rows, and a truncated export has 500.</summary>
public sealed class BrokenExportTests : IDisposable
{
    private readonly ScheduleRig _rig = new();

    public BrokenExportTests() => RunOn(7777);

    private IEnumerable<bool?> Cautions => _rig.History.Select(entry => Message(entry).DataCaution);

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void The_caution_stands_until_the_export_is_mended()
    {
        RunOn(500, 500, 510);
        Assert.Equal(1, _rig.Book.Find(Name)!.DataShiftedFrom);
        RunOn(7800, 7900);

        Assert.Equal([null, true, true, true, false, false], Cautions);
        Assert.StartsWith("Run 3 of registry finished. Caution: 1 large shift", Message(_rig.History[2]).Text);
        Assert.EndsWith("The data is like that of run 1 again.", _rig.History[4].Summary);
        Assert.Single(_rig.Store.List("schedules/history"), item =>
            item.Name.EndsWith(".results", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Accepted_data_is_what_later_runs_are_held_to()
    {
        RunOn(500);
        Assert.Null(_rig.Book.Accept(Name)!.DataShiftedFrom);
        RunOn(510, 100, 100);

        Assert.Equal([null, true, false, true, true], Cautions);
        Assert.Equal(3, _rig.History[4].DataComparedWith);
    }

    [Fact]
    public void Deleting_the_broken_run_does_not_end_the_caution()
    {
        RunOn(500);
        Erase(2);
        RunOn(500, 500);

        Assert.Equal([null, null, true, true], Cautions);
    }

    [Fact]
    public void Deleting_the_sound_run_takes_its_figures_from_every_later_entry()
    {
        RunOn(500, 510, 520, 530);
        Erase(2);
        Erase(1);

        Assert.All(_rig.Store.List("schedules"), item =>
            Assert.DoesNotMatch(@"77\.77|[:""]7777|7,777", Encoding.UTF8.GetString(_rig.Store.Read(item.Name)!.Bytes))
        );
        Assert.Empty(_rig.Schedules.Read(Name)!.OnceSound);
    }

    [Fact]
    public void Data_that_stays_the_same_is_pointed_out_from_the_third_time()
    {
        RunOn(7777, 7777, 7777, 8000);

        Assert.Equal([0, 1, 2, 3, 0], _rig.History.Select(entry => Message(entry).UnchangedRuns));
        Assert.Equal("Nothing changed.", _rig.History[2].Summary);
        Assert.Equal("Nothing changed. The data has not changed for 3 runs.", _rig.History[3].Summary);
        Erase(1);
        Assert.All(_rig.History, entry => Assert.Equal(0, entry.UnchangedRuns));
    }

    [Fact]
    public void A_replaced_study_leads_the_comparison()
    {
        _rig.Book.Add(_rig.Study with { Covariates = ["z"] }, replace: true, Ada);
        RunOn(7777);

        var entry = _rig.History[1];
        Assert.StartsWith("The study changed, and the data did not.", entry.Summary);
        Assert.Equal(new("covariates", "dropped x; added z"), Assert.Single(entry.Comparison!.Inputs!.Study));
    }

    private WebhookMessage Message(HistoryEntry entry) => WebhookMessage.Of(_rig.Schedules.Read(Name)!, entry);

    private void Erase(int number) => _rig.Schedules.Erase(_rig.Schedules.Read(Name)!, number);

    private void RunOn(params int[] exports)
    {
        foreach (var rows in exports)
        {
            _rig.Runs.Data = () => rows;
            _rig.NextDay();
        }
    }
}
