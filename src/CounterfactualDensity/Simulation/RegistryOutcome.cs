using CounterfactualDensity.Numerics;
using static MathNet.Numerics.SpecialFunctions;

namespace CounterfactualDensity.Simulation;

internal enum RegistryShape
{
    Normal,
    LogNormal,
    Binary,
}

/// <param name="Rest">The law of the values other than the atom at zero; null for a binary outcome.</param>
internal sealed record RegistryTruth(double ZeroShare, Law? Rest)
{
    public double Mean => (1 - ZeroShare) * (Rest?.Mean ?? 1);
}

/// <summary>
/// One outcome of the registry. Its score is an effect of age, sex and arm plus a standard normal made of severity,
/// frailty, hospital and noise. The outcome is Centre + Spread * score, or the exponential of that, unless it is zero.
/// </summary>
/// <param name="Drug">The shift of the score under the drug in men. In women it is half as large again.</param>
/// <param name="Surgery">The shift under surgery, in both sexes.</param>
internal sealed record RegistryOutcome(
    string Name,
    RegistryShape Shape,
    double Centre,
    double Spread,
    double Drug,
    double Surgery
)
{
    /// <summary>The log-odds of a zero at a shift of nothing; null if there are no zeros.</summary>
    public double? ZeroLogOdds { get; init; }

    /// <summary>The log-odds of a blank at average severity under usual care; null if there are no blanks.</summary>
    public double? BlankLogOdds { get; init; }

    /// <param name="illness">Standard normal, from severity, frailty and the hospital.</param>
    public double Draw(int arm, int age, bool female, double severity, double illness, RandomStream random)
    {
        if (BlankLogOdds is { } blank && random.NextUniform() < Logistic(blank + 0.5 * severity - 0.3 * arm))
            return double.NaN;
        var shift = Shift(arm, age, female);
        if (random.NextUniform() < ZeroShare(shift))
            return 0;
        var level = Centre + Spread * (shift + 0.6 * illness + 0.8 * random.NextNormal());
        return Shape switch
        {
            RegistryShape.Normal => level,
            RegistryShape.LogNormal => Math.Exp(level),
            _ => 1,
        };
    }

    /// <summary>
    /// The counterfactual law among the patients whose age and sex (true for female) pass a test, or among all.
    /// </summary>
    public RegistryTruth Truth(int arm, Func<int, bool, bool>? among = null)
    {
        var shifts = (
            from age in Enumerable.Range(Registry.YoungestAge, Registry.Ages)
            from female in (bool[])[false, true]
            where among?.Invoke(age, female) ?? true
            select Shift(arm, age, female)
        ).ToArray();
        var zeroShare = shifts.Average(ZeroShare);
        if (Shape == RegistryShape.Binary)
            return new RegistryTruth(zeroShare, null);
        return new RegistryTruth(
            zeroShare,
            new MixtureLaw([
                .. shifts.Select(shift => ((1 - ZeroShare(shift)) / (1 - zeroShare) / shifts.Length, Given(shift))),
            ])
        );
    }

    private Law Given(double shift) =>
        Shape == RegistryShape.Normal
            ? new NormalLaw(Centre + Spread * shift, Spread)
            : new LogNormalLaw(Centre + Spread * shift, Spread);

    private double Shift(int arm, int age, bool female) =>
        (age - 59.5) / 60
        + arm switch
        {
            0 => 0,
            1 => female ? 1.5 * Drug : Drug,
            _ => Surgery,
        };

    private double ZeroShare(double shift) => ZeroLogOdds is { } zero ? Logistic(zero - shift) : 0;
}
