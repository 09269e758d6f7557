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
            reader.ReadString() is { Length: > 0 } caution ? caution : null
        );
        return new EffectFit(estimate, reader.ReadDouble());
    }

    public void Write(BinaryWriter writer)
    {
        foreach (
            var part in new[]
            {
                Estimate.Value,
                Estimate.StandardError,
                Estimate.Lower,
                Estimate.Upper,
                Estimate.PValue,
            }
        )
            writer.Write(part);
        writer.Write(Estimate.Caution ?? "");
        writer.Write(PlugIn);
    }
}
