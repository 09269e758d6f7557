namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>What a failed check says of every estimate of an arm.</summary>
/// <param name="Arm">Null for all arms.</param>
internal sealed record ArmCaution(int? Arm, string Text)
{
    public static ArmCaution Read(BinaryReader reader) =>
        new(reader.ReadInt32() is >= 0 and var arm ? arm : null, reader.ReadString());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Arm ?? -1);
        writer.Write(Text);
    }
}
