using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Effects;

/// <param name="Estimate">The distance. It has no p-value: the equality test is the test of every distance.</param>
/// <param name="PlugIn">The distance between the two pilot densities, without any correction.</param>
internal sealed record EffectFit(Estimate Estimate, double PlugIn)
{
    public static EffectFit Read(BinaryReader reader)
    {
        var estimate = new Estimate(
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadOptionalText()
        );
        return new EffectFit(estimate, reader.ReadDouble());
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Estimate.Value);
        writer.Write(Estimate.StandardError);
        writer.Write(Estimate.Lower);
        writer.Write(Estimate.Upper);
        writer.Write(Estimate.PValue);
        writer.WriteOptionalText(Estimate.Caution);
        writer.Write(PlugIn);
    }
}
