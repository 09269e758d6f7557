using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Influence;

/// <summary>All that is kept of one subgroup's rows in one shard of one fold.</summary>
internal sealed record SubgroupSums(InfluenceSums Influence, DiagnosticSums Diagnostics)
{
    /// <summary>By part of a <see cref="SensitivityModel"/>. Empty without one.</summary>
    public InfluenceSums[] Bounds { get; init; } = [];

    /// <summary>Adds in the order given, which fixes the rounding. Only one part at a time is held.</summary>
    public static SubgroupSums Total(IEnumerable<SubgroupSums> parts)
    {
        var diagnostics = new List<DiagnosticSums>();
        InfluenceSums[]? totals = null;
        foreach (var part in parts)
        {
            InfluenceSums[] own = [part.Influence, .. part.Bounds];
            totals ??= Array.ConvertAll(own, sums => new InfluenceSums(sums.Arms, sums.Features, sums.Slots));
            foreach (var (total, sums) in totals.Zip(own))
                total.Add(sums);
            diagnostics.Add(part.Diagnostics);
        }

        var diagnosticTotal = DiagnosticSums.Total(diagnostics);
        return new SubgroupSums(totals![0], diagnosticTotal) { Bounds = totals[1..] };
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
