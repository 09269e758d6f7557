using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>One column of the analysed rows, before disclosure control. <see cref="ColumnSurvey"/> makes it.</summary>
/// <param name="Type">number, date, category or identifier.</param>
/// <param name="Blanks">Among all analysed rows.</param>
/// <param name="Sampled">The rows of the sample that have a value. The rest describes those.</param>
internal sealed record ColumnSummary(string Name, string Type, int Blanks, int Sampled)
{
    /// <summary>Whether no two of all analysed rows have different values.</summary>
    public bool IsConstant { get; init; }

    /// <summary>The commonest values, commonest first.</summary>
    public CommonLevel[] Levels { get; init; } = [];

    /// <summary>A round number near each of the nine deciles. Empty unless it holds numbers or dates.</summary>
    public double[] Deciles { get; init; } = [];

    /// <summary>By arm: 1 where its values are clearly higher than the other arms', -1 where lower, else 0.</summary>
    public int[] Leans { get; init; } = [];

    public static ColumnSummary Read(BinaryReader reader) =>
        new(reader.ReadString(), reader.ReadString(), reader.ReadInt32(), reader.ReadInt32())
        {
            IsConstant = reader.ReadBoolean(),
            Levels = reader.ReadEach(_ => new CommonLevel(reader.ReadString(), reader.ReadInt32())),
            Deciles = reader.ReadArray<double>(),
            Leans = reader.ReadArray<int>(),
        };

    public void Write(BinaryWriter writer)
    {
        writer.Write(Name);
        writer.Write(Type);
        writer.Write(Blanks);
        writer.Write(Sampled);
        writer.Write(IsConstant);
        writer.WriteEach(Levels, level =>
        {
            writer.Write(level.Tag);
            writer.Write(level.Rows);
        });
        writer.WriteArray(Deciles);
        writer.WriteArray(Leans);
    }
}

/// <param name="Tag">Sixteen bits of a hash of its spelling: enough to notice a recoding, too few to name it.</param>
internal sealed record CommonLevel(string Tag, int Rows);
