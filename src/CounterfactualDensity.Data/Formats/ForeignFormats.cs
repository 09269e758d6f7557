using System.Text;
using CounterfactualDensity.Data.Text;

namespace CounterfactualDensity.Data.Formats;

/// <summary>Recognises two formats that are not read and have no single signature.</summary>
internal static class ForeignFormats
{
    /// <summary>
    /// An .rds file starts with its kind of serialisation and a version, and an .RData file with a line before those.
    /// </summary>
    public static bool IsRData(ReadOnlySpan<byte> start) =>
        start
            is [(byte)'R', (byte)'D', (byte)'X' or (byte)'A' or (byte)'B', (byte)'2' or (byte)'3', 10 or 13, ..]
                or [(byte)'X', 10, 0, 0, 0, 2 or 3, ..]
                or [(byte)'B', 10, 2 or 3, 0, 0, 0, ..]
        || (start is [(byte)'A', 10 or 13, ..] && IsRText(start));

    /// <summary>R also packs its files in ways that cannot be looked into here.</summary>
    public static bool IsNamedAsRData(string name) =>
        Path.GetExtension(name).ToLowerInvariant() is ".rds" or ".rdata" or ".rda";

    /// <summary>A bracket is not enough, since a database may write its column names as [age].</summary>
    public static bool IsJson(ReadOnlySpan<byte> start)
    {
        var marked = TextEncodings.Marked(start, out var markLength);
        var encoding = marked is null ? Encoding.UTF8 : Encoding.GetEncoding(marked);
        var text = encoding.GetString(start[markLength..]).TrimStart();
        if (text is not ['{' or '[', ..])
            return false;
        var tokens = string.Concat(text.Where(character => !char.IsWhiteSpace(character)));
        return tokens is ['{', '"' or '}', ..] or ['[', '{' or '[' or '"', ..] or "[]"
            || (tokens[0] == '[' && tokens.AsSpan(1).TrimStart("-.0123456789") is [',', ..]);
    }

    /// <summary>The fourth line is the oldest R that can read the file: 2.3.0 or 3.5.0, packed into a number.</summary>
    private static bool IsRText(ReadOnlySpan<byte> start) =>
        Encoding.ASCII.GetString(start).Split('\n', StringSplitOptions.TrimEntries)
            is ["A", "2" or "3", _, "131840" or "197888", ..];
}
