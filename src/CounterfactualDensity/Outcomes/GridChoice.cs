namespace CounterfactualDensity.Outcomes;

/// <summary>
/// Chooses an outcome's atoms, transform, range and cells. It sees the outcome alone, never the treatment.
/// </summary>
internal static class GridChoice
{
    private const int DefaultCells = 64;
    private const int RowsForDefaultCells = 100_000;
    private const int CellStep = 8;
    private const double LargestValue = 1e100;

    /// <param name="y">NaN is missing.</param>
    /// <param name="transform">
    /// Like <paramref name="range"/> and <paramref name="atoms"/>, chosen from the data when null.
    /// </param>
    /// <param name="largestModelSize">The most terms of any model, which the cells must resolve.</param>
    /// <param name="detectionLimits">Atoms beside those that are stated or found.</param>
    /// <exception cref="UnusableOutcomeException">
    /// The outcome or a setting cannot be used.
    /// </exception>
    public static OutcomeGrid Choose(
        ReadOnlySpan<double> y,
        OutcomeTransform? transform,
        (double Low, double High)? range,
        IReadOnlyList<double>? atoms,
        int largestModelSize,
        IReadOnlyList<double>? detectionLimits = null
    )
    {
        CheckSettings(transform, range, atoms);
        var extent = Extent(y, value => !double.IsNaN(value));
        CheckValues(extent);
        var sample = ValueCounts.Of(y, value => !double.IsNaN(value));
        var bulk = sample.Trimmed(0.01);
        var centre = sample.AtRank(sample.Total / 2);
        var spread = bulk.High > bulk.Low ? (bulk.High - bulk.Low) / 4 : extent.High - extent.Low;

        var stated = atoms?.Select(atom => atom + 0.0).Distinct().Order().ToArray();
        var chosen = AtomSearch.AllValuesIfFew(y) is { } few
            ? [.. few.Union(stated ?? []).Order()]
            : stated ?? AtomSearch.Find(sample);
        if (detectionLimits is { Count: > 0 })
            chosen = [.. chosen.Union(detectionLimits).Order()];
        var rest = Extent(y, Continuous(chosen, extent));
        if (rest.Low >= rest.High)
        {
            double[] all = rest.Low == rest.High ? [.. chosen.Append(rest.Low).Order()] : chosen;
            return new OutcomeGrid(
                new OutcomeScale(OutcomeTransform.None, extent.Low, extent.High),
                [],
                all,
                centre,
                spread
            );
        }

        if (chosen.Length > 0 || range is not null)
            sample = ValueCounts.Of(y, Continuous(chosen, range ?? rest));
        if (sample.Distinct < 2)
            throw new UnusableOutcomeException(
                "Fewer than two distinct values of the outcome lie in its range. Widen `range`, or leave it out."
            );
        if (transform == OutcomeTransform.Log && (range ?? rest).Low <= 0)
        {
            throw new UnusableOutcomeException(
                "The log transform needs positive values, and the outcome has others. "
                    + "Use `transform: asinh`, or list them under `atoms`."
            );
        }

        var used = transform ?? ScaleChoice.Transform(sample, (range ?? rest).Low);
        var limits = range ?? Extent(y, Continuous(chosen, ScaleChoice.Fences(sample, used)));
        if (range is null && limits != rest)
            sample = ValueCounts.Of(y, Continuous(chosen, limits));
        var scale = ScaleChoice.Scale(sample, used, limits);
        var lattice = Lattice.Find(sample);
        if (range is null && lattice is not null)
            scale = WithRoomForEndHeaps(scale, lattice);
        var cells = Math.Max(CellsFor(y.Length), 4 * largestModelSize);
        var grid = new OutcomeGrid(scale, CellEdges.Of(sample, scale, lattice, cells), chosen, centre, spread);
        return grid with { Heaps = HeapSearch.Find(sample, grid, lattice) };
    }

    /// <summary>
    /// A cubic spline's bias falls with the fourth power of its cells' width, so cells that grow as n^(1/9) keep it in
    /// step with the noise.
    /// </summary>
    public static int CellsFor(long rows)
    {
        var wanted = DefaultCells * Math.Pow(Math.Max(1, (double)rows / RowsForDefaultCells), 1.0 / 9);
        return CellStep * (int)(wanted / CellStep);
    }

    private static Func<double, bool> Continuous(double[] atoms, (double Low, double High) limits) =>
        value =>
            value >= limits.Low && value <= limits.High && (atoms.Length == 0 || Array.BinarySearch(atoms, value) < 0);

    /// <summary>The least and the greatest of the wanted values. Low exceeds High if there are none.</summary>
    private static (double Low, double High) Extent(ReadOnlySpan<double> y, Func<double, bool> wanted)
    {
        var low = double.PositiveInfinity;
        var high = double.NegativeInfinity;
        foreach (var value in y)
        {
            if ((value < low || value > high) && wanted(value))
            {
                low = Math.Min(low, value);
                high = Math.Max(high, value);
            }
        }

        return (low + 0.0, high + 0.0);
    }

    // A heap at the very end would be squeezed into half a cell and look twice as tall. Fine rounding needs no room.
    private static OutcomeScale WithRoomForEndHeaps(OutcomeScale scale, Lattice lattice)
    {
        return new OutcomeScale(
            scale.Transform,
            Widened(scale.Low, -lattice.Step / 2),
            Widened(scale.High, lattice.Step / 2),
            scale.Knee
        );

        double Widened(double end, double room)
        {
            var gain = Math.Abs(scale.ToUnit(end + room) - scale.ToUnit(end));
            return lattice.Holds(end) && gain is > 0.5 / DefaultCells and < 0.5 ? end + room : end;
        }
    }

    private static void CheckSettings(
        OutcomeTransform? transform,
        (double Low, double High)? range,
        IReadOnlyList<double>? atoms
    )
    {
        if (atoms is not null && !atoms.All(double.IsFinite))
            throw new UnusableOutcomeException("The outcome's `atoms` must be finite numbers.");
        if (range is not var (low, high))
            return;
        if (!(low < high && double.IsFinite(high - low)))
            throw new UnusableOutcomeException("The outcome's `range` must be two finite numbers, the lower first.");
        if (transform == OutcomeTransform.Log && low <= 0)
        {
            throw new UnusableOutcomeException(
                "The log transform needs a `range` that starts above zero. "
                    + "Raise its lower end, or use `transform: asinh`."
            );
        }
    }

    private static void CheckValues((double Low, double High) extent)
    {
        if (extent.Low > extent.High)
            throw new UnusableOutcomeException(
                "The outcome is missing in every row. Check the column and how missing values are written."
            );
        if (Math.Max(-extent.Low, extent.High) > LargestValue)
        {
            throw new UnusableOutcomeException(
                "The outcome has a value that is infinite or too large to square. Correct it, or leave it blank."
            );
        }

        if (extent.Low == extent.High)
            throw new UnusableOutcomeException(
                "The outcome is constant, so there is no distribution to estimate. Choose a column that varies."
            );
    }
}
