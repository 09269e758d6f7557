using CounterfactualDensity.Pipeline.Running;

namespace CounterfactualDensity.Pipeline.Tests.Running;

public sealed class MemoryBudgetTests
{
    private static readonly CancellationToken WouldWait = new(canceled: true);

    private readonly MemoryBudget _budget = new(100);

    [Theory]
    [InlineData(60, 40, true)]
    [InlineData(60, 41, false)]
    [InlineData(0, 500, true)]
    [InlineData(500, 1, false)]
    [InlineData(500, 0, true)]
    public void Work_starts_beside_other_work_only_if_both_fit(long held, long need, bool starts)
    {
        var error = Record.Exception(() =>
            _budget.Within(held, () => _budget.Within(need, () => true, WouldWait), WouldWait)
        );

        Assert.Equal(starts ? null : typeof(OperationCanceledException), error?.GetType());
    }

    [Fact]
    public void Threads_never_hold_more_than_the_budget_and_all_finish_though_some_throw()
    {
        var running = 0;
        var seen = new int[64];
        bool Work(int index)
        {
            seen[index] = Interlocked.Increment(ref running);
            Thread.Sleep(1);
            Interlocked.Decrement(ref running);
            return index % 4 > 0 ? true : throw new InvalidOperationException();
        }

        var threads = Enumerable
            .Range(0, seen.Length)
            .Select(index => new Thread(() => Record.Exception(() => _budget.Within(40, () => Work(index), default))))
            .ToList();
        threads.ForEach(thread => thread.Start());
        threads.ForEach(thread => thread.Join());

        Assert.All(seen, atOnce => Assert.InRange(atOnce, 1, 2));
    }
}
