using System.Text.Json;
using System.Text.Json.Serialization;
using CounterfactualDensity.Pipeline.Planning;

namespace CounterfactualDensity.Pipeline.Quantities;

internal enum EstimandRole
{
    Estimate,

    /// <summary>Its p-value is the finding, and its estimate only the test's statistic.</summary>
    Test,

    /// <summary>A test across the subgroups of a column, which is the term. It is a row of "all".</summary>
    SubgroupTest,

    /// <summary>It says what hidden confounding could do to another estimate.</summary>
    Sensitivity,

    /// <summary>It scores a candidate model. That is the working of a choice, and no finding.</summary>
    CandidateScore,

    /// <summary>It describes a curve, and is no finding. Its caution or failure is the curve's.</summary>
    CurveStatus,
}

/// <summary>What an outcome's mean is.</summary>
internal enum OutcomeKind
{
    Amount,

    /// <summary>It is 0 or 1, so its mean is a risk, and says all that there is to say.</summary>
    Risk,

    /// <summary>It is a time to an event, so its mean is restricted to the horizon.</summary>
    Time,
}

/// <summary>What a row of estimates.csv estimates, and what it is called. <see cref="Estimands"/> lists them.</summary>
/// <param name="Name">The value of the <c>estimand</c> column.</param>
[JsonConverter(typeof(ByName))]
internal abstract record Estimand(string Name, EstimandRole Role = EstimandRole.Estimate)
{
    /// <summary>The value that it has when the arms are alike; null if it compares no arms, or is not known.</summary>
    public virtual double? NullValue => null;

    /// <summary>Whether sound data can leave it without a value. Its row is then a caution, and no failure.</summary>
    public virtual bool MayBeUndefined => false;

    /// <summary>Its name for one kind of outcome, if that is not its <see cref="Label"/>.</summary>
    public virtual string? LabelFor(OutcomeKind kind) => null;

    /// <summary>For a reader, given the row's term. By default the name in words.</summary>
    public virtual string Label(string term)
    {
        var words = $"{Name.Replace('_', ' ')} {term}".TrimEnd();
        return words.Length == 0 ? "" : char.ToUpperInvariant(words[0]) + words[1..];
    }

    /// <summary>Whether the terminal's short table shows it.</summary>
    public virtual bool IsHeadline(string term) => false;

    /// <summary>Whether it refers to the outcome rescaled to [0, 1], and so moves with the outcome's range.</summary>
    public virtual bool IsOnUnitScale(string term) => false;

    /// <summary>Whether a change of the outcome's range, or of its horizon, makes it another quantity.</summary>
    public bool DependsOnRange(string term, bool hasHorizon) =>
        IsOnUnitScale(term) || (hasHorizon && this is ArmMean or ContrastEstimand { OfArm: ArmMean });

    /// <summary>What a row tells about an arm's rows. Until an estimand says, it is withheld.</summary>
    public virtual Exposure Reveals(OutcomePlan outcome, string term) => new Exposure.Undeclared();

    public sealed override string ToString() => Name;

    internal sealed class ByName : JsonConverter<Estimand>
    {
        public override Estimand Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Estimands.Named(reader.GetString()!);

        public override void Write(Utf8JsonWriter writer, Estimand value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.Name);
    }
}
