using System.Runtime.ExceptionServices;

namespace CounterfactualDensity.Data;

/// <summary>
/// Runs numbered jobs on several threads, with the outcome of running them in turn: of those that fail, the first in
/// number is thrown. The threads are its own, since a worker's pool must stay free for the broker's heartbeats.
/// </summary>
internal sealed class Jobs
{
    // Results that wait for an earlier job hold memory.
    private const int WaitingForEachThread = 4;

    private readonly object _gate = new();
    private readonly Func<int, int, Action?> _work;
    private readonly Dictionary<int, Action?> _waiting = [];
    private readonly int _mostAhead;
    private int _end;
    private int _started;
    private int _finished;
    private ExceptionDispatchInfo? _fault;

    private Jobs(int count, int mostAhead, Func<int, int, Action?> work)
    {
        _end = count;
        _mostAhead = mostAhead;
        _work = work;
    }

    /// <param name="work">Is given the number of its thread, from 0, and that of its job.</param>
    public static void Each(int count, int threads, Action<int, int> work) => new Jobs(count, count, (thread, job) =>
        {
            work(thread, job);
            return null;
        }).Run(threads);

    /// <param name="work">
    /// As for <see cref="Each"/>. It returns the job's last step. Those run one at a time, in the jobs' order.
    /// </param>
    public static void InOrder(int count, int threads, Func<int, int, Action> work) =>
        new Jobs(count, (int)Math.Min(count, (long)WaitingForEachThread * threads), work).Run(threads);

    private void Run(int threads)
    {
        var helpers = new List<Thread>();
        var wanted = Math.Min(threads, _end);
        try
        {
            for (var number = 1; number < wanted; number++)
            {
                var own = number;
                var helper = new Thread(() => Work(own)) { IsBackground = true, Name = "read" };
                helper.Start();
                helpers.Add(helper);
            }

            Work(0);
        }
        finally
        {
            helpers.ForEach(helper => helper.Join());
        }

        _fault?.Throw();
    }

    private void Work(int thread)
    {
        try
        {
            while (Next() is { } job)
                Finish(job, Attempt(thread, job));
        }
        catch (Exception error)
        {
            lock (_gate)
            {
                _fault ??= ExceptionDispatchInfo.Capture(error);
                _end = 0;
                Monitor.PulseAll(_gate);
            }
        }
    }

    private int? Next()
    {
        lock (_gate)
        {
            while (_started < _end && _started - _finished >= _mostAhead)
                Monitor.Wait(_gate);
            return _started < _end ? _started++ : null;
        }
    }

    /// <summary>A failure waits its turn, since an earlier job may fail too.</summary>
    private Action? Attempt(int thread, int job)
    {
        try
        {
            return _work(thread, job);
        }
        catch (Exception error)
        {
            lock (_gate)
                _end = Math.Min(_end, job);
            return ExceptionDispatchInfo.Capture(error).Throw;
        }
    }

    /// <summary>The thread whose job is next in turn also runs the last steps that have waited for it.</summary>
    private void Finish(int job, Action? lastStep)
    {
        lock (_gate)
        {
            if (job != _finished)
            {
                _waiting.Add(job, lastStep);
                return;
            }
        }

        while (true)
        {
            lastStep?.Invoke();
            lock (_gate)
            {
                _finished++;
                Monitor.PulseAll(_gate);
                if (!_waiting.Remove(_finished, out lastStep))
                    return;
            }
        }
    }
}
