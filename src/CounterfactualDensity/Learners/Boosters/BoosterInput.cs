using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>
/// A covariate recoded so that every split is a threshold, which both engines and the vectorised predictor share.
/// A number with blanks appears twice, blanks lowest and blanks highest, so each split learns where they go.
/// </summary>
/// <param name="Map">The new code of each code.</param>
internal sealed record BoosterInput(int Column, byte[] Map)
{
    private const double PriorRows = 10;

    public static BoosterInput[] Of(RowSet rows, float[] ordering)
    {
        var inputs = new List<BoosterInput>();
        for (var index = 0; index < rows.Covariates.Length; index++)
        {
            var column = rows.Covariates[index].Dense();
            var codes = column.Codes;
            var bins = column.Bins;
            if (codes.Length == 0 || !codes.AsSpan().ContainsAnyExcept(codes[0]))
                continue;
            var map = new byte[bins.Count];
            for (var code = 0; code < map.Length; code++)
                map[code] = (byte)code;
            inputs.Add(new BoosterInput(index, bins.IsCategorical ? RanksOfLevels(codes, bins.Count, ordering) : map));
            if (!bins.IsCategorical && bins.HasMissing && bins.Count > 2)
                inputs.Add(new BoosterInput(index, [(byte)bins.Count, .. map.AsSpan(1)]));
        }

        return [.. inputs];
    }

    public static BoosterInput Read(BinaryReader reader) => new(reader.ReadInt32(), reader.ReadArray<byte>());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Column);
        writer.WriteArray(Map);
    }

    public void Recode(RowSet rows, int start, Span<byte> recoded)
    {
        var codes = rows.Covariates[Column].Dense().Codes.AsSpan(start, recoded.Length);
        var map = Map;
        for (var row = 0; row < codes.Length; row++)
            recoded[row] = map[codes[row]];
    }

    private static byte[] RanksOfLevels(byte[] codes, int count, float[] ordering)
    {
        var sums = new double[count];
        var rows = new double[count];
        var total = 0.0;
        for (var row = 0; row < codes.Length; row++)
        {
            sums[codes[row]] += ordering[row];
            rows[codes[row]]++;
            total += ordering[row];
        }

        for (var code = 0; code < count; code++)
            sums[code] = (sums[code] + PriorRows * total / codes.Length) / (rows[code] + PriorRows);
        var ranks = new byte[count];
        for (var code = 0; code < count; code++)
        {
            for (var other = 0; other < count; other++)
            {
                if (sums[other] < sums[code] || (sums[other] == sums[code] && other < code))
                    ranks[code]++;
            }
        }

        return ranks;
    }
}
