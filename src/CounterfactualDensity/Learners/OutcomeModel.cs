using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Learners;

/// <summary>What one fold knows of one outcome: its law in each arm, and the chance that it is observed.</summary>
internal sealed class OutcomeModel
{
    private const byte Version = 3;

    private readonly double[] _shares;
    private readonly ProbabilityModel? _observed;
    private readonly ConditionalLaw? _law;

    /// <param name="law">It or <paramref name="censored"/> is null.</param>
    public OutcomeModel(double[] shares, ProbabilityModel? observed, ConditionalLaw? law, CensoredLaw? censored)
    {
        _shares = shares;
        _observed = observed;
        _law = law;
        Censored = censored;
    }

    /// <summary>That of an outcome that is no time to an event.</summary>
    public ConditionalLaw Law => _law ?? throw new InvalidOperationException("The outcome has a censored law.");

    /// <summary>That of a time to an event, or null.</summary>
    public CensoredLaw? Censored { get; }

    /// <inheritdoc cref="ConditionalLaw.TableBytes"/>
    public long TableBytes => Censored?.TableBytes ?? Law.TableBytes;

    /// <param name="y">NaN is missing.</param>
    public static OutcomeModel Fit(
        RowSet training,
        double[] y,
        OutcomeGrid grid,
        TreatmentModel treatment,
        LearnerSettings settings,
        ulong seed
    )
    {
        var present = Gather.Where(y.Length, row => !double.IsNaN(y[row]));
        var shares = SharesOf(training, present);
        ProbabilityModel? observed = null;
        if (present.Length < y.Length)
        {
            var isObserved = Array.ConvertAll(y, own => double.IsNaN(own) ? (byte)0 : (byte)1);
            observed = ProbabilityModel.Fit(
                training.WithArmAsCovariate(),
                isObserved,
                settings,
                RandomStream.Derive(seed, "observed"),
                byArm: true
            );
            training = training.Take(present);
            y = Gather.Rows(y, present);
        }

        // With nothing observed, any law will do: the held-out rows correct it.
        if (present.Length == 0)
        {
            training = Placeholder(training);
            y = [grid.Centre];
        }

        if (grid.Timeline is { } timeline)
            return new OutcomeModel(shares, observed, null, CensoredLaw.Fit(training, y, timeline, settings, seed));

        var isConfounded = !treatment.IsKnown || observed is not null;
        return new OutcomeModel(
            shares,
            observed,
            ConditionalLaw.Fit(training, y, grid, treatment, isConfounded, settings, seed),
            null
        );
    }

    public static OutcomeModel Read(BinaryReader reader)
    {
        reader.ExpectVersion(Version, "outcome model");
        return new OutcomeModel(
            reader.ReadArray<double>(),
            reader.ReadBoolean() ? ProbabilityModel.Read(reader) : null,
            reader.ReadBoolean() ? ConditionalLaw.Read(reader) : null,
            reader.ReadBoolean() ? CensoredLaw.Read(reader) : null
        );
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Version);
        writer.WriteArray(_shares);
        writer.Write(_observed is not null);
        _observed?.Write(writer);
        writer.Write(_law is not null);
        _law?.Write(writer);
        writer.Write(Censored is not null);
        Censored?.Write(writer);
    }

    /// <summary>P(A = arm, Y observed) among the training rows, and above zero.</summary>
    public double Share(int arm) => _shares[arm];

    /// <summary>P(Y observed | x, A = arm) for each row, or null if no training row lacked it.</summary>
    public double[]? Observed(RowSet rows, int arm) => _observed?.Predict(rows.WithArmAsCovariate(arm));

    private static double[] SharesOf(RowSet rows, int[] present)
    {
        var weights = TrainingWeights.Of(rows);
        var shares = new double[rows.Arms];
        foreach (var row in present)
            shares[rows.Arm[row]] += weights[row];
        return [.. shares.Select((weight, arm) => Math.Max(weight / Math.Max(rows.Count, 1), Least(arm)))];

        // An arm that lies in a cluster or two may have most of its rows in the held-out one.
        double Least(int arm)
        {
            if (rows.Cluster is not { } cluster)
                return 1.0 / (rows.Count + 1);
            var own = present.Where(row => rows.Arm[row] == arm).Select(row => cluster[row]).Distinct();
            return own.Skip(2).Any() ? 0 : 1.0 / (cluster.Distinct().Count() + 1);
        }
    }

    private static RowSet Placeholder(RowSet like) =>
        new(
            Array.ConvertAll(like.Covariates, column => BinnedColumn.Of<int>([ColumnBins.Missing], column.Bins)),
            [0],
            like.Arms,
            null,
            null
        );
}
