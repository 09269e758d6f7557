using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Influence;

/// <summary>All that is kept of one subgroup's rows in one shard of one fold.</summary>
internal sealed record SubgroupSums(InfluenceSums Influence, DiagnosticSums Diagnostics)
{
    /// <summary>By part of a <see cref="SensitivityModel"/>. Empty without one.</summary>
    public InfluenceSums[] Bounds { get; init; } = [];

    /// <summary>Adds in the order given, which fixes the rounding. The parts are used up, one at a time.</summary>
    public static SubgroupSums Total(IEnumerable<SubgroupSums> parts) =>
        parts.Aggregate(default(SubgroupSums), Plus)
        ?? throw new ArgumentException("There are no sums to add.", nameof(parts));

    /// <summary>Both are used up, since the result takes over the first one's memory.</summary>
    /// <param name="total">Null is nothing yet.</param>
    public static SubgroupSums Plus(SubgroupSums? total, SubgroupSums part)
    {
        if (total is null)
            return part;
        total.Influence.Add(part.Influence);
        foreach (var (mine, theirs) in total.Bounds.Zip(part.Bounds))
            mine.Add(theirs);
        return total with { Diagnostics = DiagnosticSums.Total([total.Diagnostics, part.Diagnostics]) };
    }

    public static SubgroupSums Read(BinaryReader reader)
    {
        var diagnostics = DiagnosticSums.Read(reader);
        return new SubgroupSums(InfluenceSums.Read(reader), diagnostics)
        {
            Bounds = reader.ReadEach(InfluenceSums.Read),
        };
    }

    public void Write(BinaryWriter writer)
    {
        Diagnostics.Write(writer);
        Influence.Write(writer);
        writer.WriteEach(Bounds, part => part.Write(writer));
    }
}
