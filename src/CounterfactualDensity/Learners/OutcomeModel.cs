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

    /// <summary>Both stages at once.</summary>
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
        var fit = new OutcomeFit(training, y, grid, settings, seed);
        return grid.Timeline is null ? fit.Finish(fit.Start(treatment.IsKnown), treatment) : fit.OfEvent();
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
}
