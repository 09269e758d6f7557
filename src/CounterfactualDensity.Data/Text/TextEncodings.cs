using System.Text;
using System.Text.Unicode;

namespace CounterfactualDensity.Data.Text;

/// <summary>Finds the encoding of a data file or a study file.</summary>
internal static class TextEncodings
{
    public const string Utf8Name = "utf-8";
    public const string LegacyName = "windows-1252";

    /// <summary>What bytes are taken for when they are not UTF-8 and nothing says what they are.</summary>
    public static Encoding Legacy => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>
    /// The encoding of that name, which throws on bytes that it cannot decode; null if there is none.
    /// </summary>
    public static Encoding? Named(string name)
    {
        name = name.ToLowerInvariant() switch
        {
            "utf8" or "utf-8-sig" or "utf-8-bom" => Utf8Name,
            "utf16" => "utf-16",
            "ansi" or "wlatin1" or "latin-1" => LegacyName,
            ['c', 'p', '1', '2', '5', _] page => "windows-" + page[2..],
            var other => other,
        };
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(
                name,
                EncoderFallback.ExceptionFallback,
                DecoderFallback.ExceptionFallback
            ) ?? Encoding.GetEncoding(name, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>
    /// The encoding that a byte-order mark names, or that the zero bytes of UTF-16 betray; else null.
    /// </summary>
    public static string? Marked(ReadOnlySpan<byte> start, out int markLength)
    {
        (var name, markLength) = start switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (Utf8Name, 3),
            [0xFF, 0xFE, 0, 0, ..] => ("utf-32", 4),
            [0, 0, 0xFE, 0xFF, ..] => ("utf-32be", 4),
            [0xFF, 0xFE, ..] => ("utf-16le", 2),
            [0xFE, 0xFF, ..] => ("utf-16be", 2),
            _ => ((string?)null, 0),
        };
        if (name is not null || !start.Contains((byte)0))
            return name;

        var even = 0;
        var odd = 0;
        for (var index = 0; index + 1 < start.Length; index += 2)
        {
            if (start[index] == 0)
                even++;
            if (start[index + 1] == 0)
                odd++;
        }

        return Math.Max(even, odd) <= start.Length / 8 ? null
            : odd > 8 * even ? "utf-16le"
            : even > 8 * odd ? "utf-16be"
            : null;
    }

    /// <summary>Decodes a whole small file.</summary>
    /// <exception cref="DecoderFallbackException">
    /// The bytes are not in the encoding that they are marked with.
    /// </exception>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        if (Marked(bytes, out var markLength) is { } name)
            return Named(name)!.GetString(bytes[markLength..]);

        // Line by line, so that one pasted legacy byte does not garble every other name.
        var lines = new List<string>();
        foreach (var line in bytes.Split((byte)'\n'))
            lines.Add(DecodeUnmarked(bytes[line]));
        return string.Join('\n', lines);
    }

    public static string DecodeUnmarked(ReadOnlySpan<byte> bytes) =>
        (Utf8.IsValid(bytes) ? Encoding.UTF8 : Legacy).GetString(bytes);
}
