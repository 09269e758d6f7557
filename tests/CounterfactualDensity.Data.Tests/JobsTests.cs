namespace CounterfactualDensity.Data.Tests;

public sealed class JobsTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void Last_steps_run_in_order_and_few_wait(int threads)
    {
        var finished = new List<int>();
        var busy = new int[threads];

        Jobs.InOrder(2000, threads, (thread, job) =>
        {
            Assert.Equal(1, Interlocked.Increment(ref busy[thread]));
            Assert.InRange(job - finished.Count, 0, 4 * threads);
            Thread.SpinWait(job % 7 * 100);
            Interlocked.Decrement(ref busy[thread]);
            return () => finished.Add(job);
        });

        Assert.Equal(Enumerable.Range(0, 2000), finished);
    }

    [Fact]
    public void The_first_job_that_fails_is_thrown_even_if_a_later_one_failed_sooner()
    {
        using var laterFailed = new ManualResetEventSlim();

        var error = Assert.Throws<InputException>(() => Jobs.Each(100, 2, (_, job) =>
            {
                if (job == 3)
                    Assert.True(laterFailed.Wait(Patience));
                if (job == 6)
                    laterFailed.Set();
                if (job is 3 or 6)
                    throw new InputException($"job {job}");
            }));

        Assert.Equal("job 3", error.Message);
    }

    [Fact]
    public void No_last_step_runs_after_one_that_fails()
    {
        var finished = new List<int>();

        Assert.Throws<InputException>(() =>
            Jobs.InOrder(100, 3, (_, job) => () => finished.Add(job == 10 ? throw new InputException("step") : job))
        );

        Assert.Equal(Enumerable.Range(0, 10), finished);
    }
}
