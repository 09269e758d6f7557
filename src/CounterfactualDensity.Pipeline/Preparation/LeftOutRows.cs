using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>The rows of the file that are not analysed, by reason. No row is counted twice.</summary>
/// <param name="FailedTests">By test under <c>where</c>.</param>
/// <param name="WithoutCount">With a frequency of 0. What follows is counted in people.</param>
/// <param name="WithoutWeight">With a sampling weight of 0.</param>
internal sealed record LeftOutRows(int[] FailedTests, int WithoutCount, int WithoutWeight, int WithoutTreatment)
{
    public static LeftOutRows Read(BinaryReader reader) =>
        new(reader.ReadArray<int>(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(FailedTests);
        writer.Write(WithoutCount);
        writer.Write(WithoutWeight);
        writer.Write(WithoutTreatment);
    }
}
