using System.Text;

namespace CounterfactualDensity.Data.Tests.Statistical;

/// <summary>The visits in every variant of the formats, under a file name that says which.</summary>
internal static class WrittenFiles
{
    public static IReadOnlyDictionary<string, byte[]> All { get; } = Write();

    public static TheoryData<string> Names => [.. All.Keys];

    public static List<StoredColumn> Expected(string name)
    {
        var rows = name is ['1', '1', < '7', ..] ? StataBytes.Rows(113) : Visit.All;
        return Visit.Columns(rows, isLabelled: Path.GetExtension(name) is ".dta" or ".sav");
    }

    /// <summary>A copy with the first occurrence of some bytes, given one to a character, replaced.</summary>
    public static byte[] Edited(string name, string old, string replacement)
    {
        var bytes = All[name].ToArray();
        var position = bytes.AsSpan().IndexOf(Encoding.Latin1.GetBytes(old));
        Encoding.Latin1.GetBytes(replacement).CopyTo(bytes, position);
        return bytes;
    }

    private static Dictionary<string, byte[]> Write()
    {
        var files = new Dictionary<string, byte[]>
        {
            ["5.xpt"] = TransportBytes.Of(5),
            ["8.xpt"] = TransportBytes.Of(8),
        };
        foreach (var (order, isBigEndian) in new[] { ("little", false), ("big", true) })
        {
            foreach (var release in new[] { 113, 114, 115, 117, 118, 119 })
                files[$"{release}-{order}.dta"] = StataBytes.Of(release, isBigEndian);
            foreach (var (index, compression) in "plain bytecode zlib".Split(' ').Index())
                files[$"{compression}-{order}.sav"] = SpssBytes.Of(index, isBigEndian);
            foreach (var (compression, mark) in new[] { ("plain", ""), ("char", "SASYZCRL"), ("binary", "SASYZCR2") })
            {
                files[$"32-{compression}-{order}.sas7bdat"] = new SasBytes(4, isBigEndian, mark).ToArray();
                files[$"64-{compression}-{order}.sas7bdat"] = new SasBytes(8, isBigEndian, mark).ToArray();
            }
        }

        return files;
    }
}
