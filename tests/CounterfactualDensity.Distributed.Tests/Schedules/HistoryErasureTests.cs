using System.Text;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Pipeline.Tests.Storage;
using static CounterfactualDensity.Distributed.Tests.Schedules.ScheduleRig;

namespace CounterfactualDensity.Distributed.Tests.Schedules;

/// <summary>The second run's data has 7,777 rows, and so an effect of 77.77.</summary>
public sealed class HistoryErasureTests : IDisposable
{
    private readonly ScheduleRig _rig = new();

    public HistoryErasureTests()
    {
        RunOn(1000);
        RunOn(7777);
    }

    private string Stored =>
        string.Concat(
            _rig.Store.List("schedules").Select(item => Encoding.UTF8.GetString(_rig.Store.Read(item.Name)!.Bytes))
        );

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void An_erased_run_leaves_its_line_and_no_figure_in_any_entry()
    {
        _rig.Runs.State = FiringState.Failed;
        RunOn(8000);
        _rig.Runs.State = FiringState.Finished;
        RunOn(8000);
        RunOn(9000);
        var version = _rig.Book.VersionOf(Name);
        Assert.Contains("77.77", Stored);

        EraseSecond();

        Assert.DoesNotMatch(@"77\.77|:7777|7,777", Stored);
        Assert.Equal([null, null, null, null, 4], _rig.History.Select(entry => entry.ComparedWith));
        Assert.Equal("Its results were deleted.", _rig.History[1].Summary);
        Assert.Equal([10, 80, 90], Assert.Single(_rig.Book.Effects(Name)!).Points.Select(point => point.Estimate));
        Assert.NotEqual(version, _rig.Book.VersionOf(Name));
    }

    [Fact]
    public void A_run_that_is_recorded_during_the_erasure_of_its_baseline_keeps_nothing_of_it()
    {
        for (var step = 1; ; step++)
        {
            using var test = new HistoryErasureTests();
            var calls = 0;
            var store = new WatchedStore(test._rig.Store)
            {
                Before = (_, _) =>
                {
                    if (++calls == step)
                        test.EraseSecond();
                },
            };
            test._rig.Runs.Data = () => 2000;
            test._rig.Clock.Advance(TimeSpan.FromDays(1));

            test._rig.Step(store);

            if (calls < step)
                break;
            Assert.DoesNotContain("77.77", test.Stored);
            Assert.Equal(2000, test._rig.History[2].Rows);
        }
    }

    private void EraseSecond() => _rig.Schedules.Erase(_rig.Schedules.Read(Name)!, 2);

    private void RunOn(int rows)
    {
        _rig.Runs.Data = () => rows;
        _rig.NextDay();
    }
}
