using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Influence;

/// <summary>
/// One arm's scalar sums. w is a row's sampling weight, p is that times its weight in the target population, and
/// v = w t / pi for the arm's observed rows, else zero.
/// </summary>
internal enum ArmSum
{
    /// <summary>Over the arm's rows: w.</summary>
    Weight,

    /// <summary>Over the arm's rows: w squared.</summary>
    SquaredWeight,

    /// <summary>Over the arm's observed rows: w.</summary>
    ObservedWeight,

    /// <summary>Over rows: v.</summary>
    Inverse,

    /// <summary>Over rows: v squared.</summary>
    SquaredInverse,

    /// <summary>Over units: the square of their sum of v.</summary>
    SquaredUnitInverse,

    /// <summary>Over all rows whose probability of this arm was clipped: p.</summary>
    Clipped,

    /// <summary>Over all rows: w (1(A = a) - propensity)^2.</summary>
    TreatmentError,

    /// <summary>Over the arm's rows: w (1(observed) - its probability)^2.</summary>
    ObservationError,

    /// <summary>Over the arm's observed rows: w times the outcome's position.</summary>
    Position,

    /// <summary>Over the arm's observed rows: w times the squared position.</summary>
    SquaredPosition,

    /// <summary>Over the arm's observed rows: w (position - predicted)^2.</summary>
    OutcomeError,

    /// <summary>Over all rows: p m, with m the predicted outcome under this arm.</summary>
    Predicted,

    /// <summary>Over all rows: p m squared.</summary>
    SquaredPredicted,

    /// <summary>Over the arm's observed rows: w m.</summary>
    ObservedPredicted,

    /// <summary>Over units: their gap, the sum of (v - p) m.</summary>
    Gap,

    /// <summary>Over units: their squared gap.</summary>
    SquaredGap,

    /// <summary>Over units: their gap times their excess, the sum of v - p.</summary>
    GapTimesExcess,

    /// <summary>Over units: their squared excess.</summary>
    SquaredExcess,

    /// <summary>Over units: the square of their sum of v (y - m).</summary>
    SquaredResidual,
}

/// <summary>One arm's sums for each balance term z, with w, p and v as in <see cref="ArmSum"/>.</summary>
internal enum TermSum
{
    /// <summary>Over the arm's rows: w z.</summary>
    Plain,

    /// <summary>Over the arm's rows: w z^2.</summary>
    Squared,

    /// <summary>Over the arm's rows: (p - w) z.</summary>
    Tilted,

    /// <summary>Over the arm's rows: (p - w) z^2.</summary>
    SquaredTilted,

    /// <summary>Over units: B, their sum of v z.</summary>
    Weighted,

    /// <summary>Over units: B squared.</summary>
    SquaredWeighted,

    /// <summary>Over units: B times their sum of v.</summary>
    Crossed,
}

/// <summary>The additive summary from which <see cref="Checks"/> judges one outcome in one subgroup.</summary>
internal sealed class DiagnosticSums
{
    /// <summary>Equal bins of the propensity over [0, 1], for the overlap plot.</summary>
    public const int OverlapBins = 20;

    public const int LogBinsPerHalving = 8;
    private const int LogBins = 16 * LogBinsPerHalving;
    private const int Scalars = (int)ArmSum.SquaredResidual + 1;
    private const int TermStart = Scalars + 2 * OverlapBins + LogBins;
    private const byte Version = 3;

    private readonly double[][] _byArm;
    private readonly double[] _totals;

    public DiagnosticSums(int arms, BalanceTerm[] terms, bool clustered)
        : this(
            terms,
            clustered,
            new double[4],
            [.. Enumerable.Range(0, arms).Select(_ => new double[ValuesForEachArm(terms.Length)])]
        ) { }

    private DiagnosticSums(BalanceTerm[] terms, bool clustered, double[] totals, double[][] byArm)
    {
        Terms = terms;
        IsClustered = clustered;
        _totals = totals;
        _byArm = byArm;
    }

    public int Arms => _byArm.Length;

    public BalanceTerm[] Terms { get; }

    public bool IsClustered { get; }

    /// <summary>Null unless the outcome is a time to an event.</summary>
    public FollowUpSums? FollowUp { get; set; }

    /// <summary>Over units: their weight.</summary>
    public ref double Weight => ref _totals[0];

    /// <summary>Over units: their squared weight.</summary>
    public ref double SquaredWeight => ref _totals[1];

    /// <summary>Over units: their sum of p.</summary>
    public ref double Population => ref _totals[2];

    /// <summary>Over units: the square of their sum of p.</summary>
    public ref double SquaredPopulation => ref _totals[3];

    /// <summary>
    /// How much more a mean over the population varies than one over all rows, in variances of a row.
    /// </summary>
    public double TiltNoise =>
        Math.Max(SquaredPopulation / (Population * Population) - SquaredWeight / (Weight * Weight), 0);

    public ref double this[int arm, ArmSum sum] => ref _byArm[arm][(int)sum];

    public static int ValuesForEachArm(int terms) => TermStart + ((int)TermSum.Crossed + 1) * terms;

    /// <summary>Bin k holds the probabilities from 2^-((k + 1) / 8) to 2^-(k / 8).</summary>
    public static int LogBinOf(double probability) =>
        (int)Math.Clamp(-LogBinsPerHalving * Math.Log2(probability), 0, LogBins - 1);

    /// <summary>Adds in the order given, which fixes the rounding.</summary>
    public static DiagnosticSums Total(IEnumerable<DiagnosticSums> parts)
    {
        DiagnosticSums? total = null;
        foreach (var part in parts)
        {
            total ??= new DiagnosticSums(part.Arms, part.Terms, part.IsClustered);
            VectorMath.AddScaled(total._totals, 1, part._totals);
            total.FollowUp = FollowUpSums.Total([total.FollowUp, part.FollowUp]);
            for (var arm = 0; arm < part.Arms; arm++)
                VectorMath.AddScaled(total._byArm[arm], 1, part._byArm[arm]);
        }

        return total ?? throw new ArgumentException("There are no sums to add.", nameof(parts));
    }

    public static DiagnosticSums Read(BinaryReader reader)
    {
        reader.ExpectVersion(Version, "diagnostics");
        return new DiagnosticSums(
            reader.ReadArray<BalanceTerm>(),
            reader.ReadBoolean(),
            reader.ReadArray<double>(),
            reader.ReadEach(ArrayStorage.ReadArray<double>)
        )
        {
            FollowUp = reader.ReadBoolean() ? FollowUpSums.Read(reader) : null,
        };
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Version);
        writer.WriteArray(Terms);
        writer.Write(IsClustered);
        writer.WriteArray(_totals);
        writer.WriteEach(_byArm, writer.WriteArray);
        writer.Write(FollowUp is not null);
        FollowUp?.Write(writer);
    }

    /// <summary>
    /// Rows by their propensity of this arm, among the arm's own rows or among the others: [OverlapBins].
    /// </summary>
    public Span<double> OverlapCounts(int arm, bool inArm) =>
        _byArm[arm].AsSpan(Scalars + (inArm ? 0 : OverlapBins), OverlapBins);

    /// <summary>
    /// The population by <see cref="LogBinOf"/> its chance of being observed in this arm, over its tilt.
    /// </summary>
    public Span<double> LogHistogram(int arm) => _byArm[arm].AsSpan(Scalars + 2 * OverlapBins, LogBins);

    /// <summary>[Terms].</summary>
    public Span<double> Of(int arm, TermSum sum) =>
        _byArm[arm].AsSpan(TermStart + (int)sum * Terms.Length, Terms.Length);
}
