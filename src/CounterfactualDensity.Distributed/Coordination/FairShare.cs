namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>
/// Bounds the batches in flight and gives each free place to the run that has fewest, or of those the one that has
/// waited longest. The queue is first in, first out, so only keeping it short lets a small study pass a large one.
/// </summary>
internal sealed class FairShare(Func<int> window)
{
    private readonly Lock _gate = new();
    private readonly List<Claim> _waiting = [];
    private int _inFlight;

    public int InFlight => Volatile.Read(ref _inFlight);

    /// <summary>
    /// One batch running and one queued for each slot, so that no worker waits for the coordinator; two with no worker,
    /// for an autoscaler to see.
    /// </summary>
    public static int WindowFor(int slots, int most) => (int)Math.Min((2L * slots) + 2, most);

    /// <summary>If it is not this run's turn, the run waits in line and is woken when it may be.</summary>
    public bool TryTake(Claim claim)
    {
        lock (_gate)
        {
            if (!_waiting.Contains(claim))
                _waiting.Add(claim);
            var isGranted = Next() == claim;
            if (isGranted)
            {
                _waiting.Remove(claim);
                claim.InFlight++;
                _inFlight++;
            }

            Next()?.Wake();
            return isGranted;
        }
    }

    public void Release(Claim claim, int batches = 1)
    {
        lock (_gate)
        {
            claim.InFlight -= batches;
            _inFlight -= batches;
            Next()?.Wake();
        }
    }

    /// <summary>Leaves the line, having nothing to send.</summary>
    public void Withdraw(Claim claim)
    {
        lock (_gate)
        {
            if (_waiting.Remove(claim))
                Next()?.Wake();
        }
    }

    /// <summary>To call when the window has grown.</summary>
    public void Reconsider()
    {
        lock (_gate)
            Next()?.Wake();
    }

    private Claim? Next() => _inFlight < window() ? _waiting.MinBy(claim => claim.InFlight) : null;

    /// <summary>One run's share.</summary>
    internal sealed class Claim(Action wake)
    {
        public int InFlight { get; set; }

        public void Wake() => wake();
    }
}
