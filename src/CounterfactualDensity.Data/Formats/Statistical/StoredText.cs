using System.Text;
using System.Text.Unicode;
using CounterfactualDensity.Data.Text;

namespace CounterfactualDensity.Data.Formats.Statistical;

/// <summary>
/// Decodes a binary file's text. With no encoding known, it is UTF-8 where valid and else Windows-1252.
/// </summary>
internal sealed class StoredText
{
    private readonly string? _name;
    private readonly Decoder _decoder;
    private char[] _characters = [];
    private bool _hasLegacyBytes;

    /// <param name="name">Of an encoding that <see cref="TextEncodings.Named"/> knows, or null.</param>
    public StoredText(string? name)
    {
        _name = name is null ? null : TextEncodings.Named(name)!.WebName;
        _decoder = (name is null ? TextEncodings.Legacy : TextEncodings.Named(name)!).GetDecoder();
    }

    public string EncodingName => _name ?? (_hasLegacyBytes ? TextEncodings.LegacyName : TextEncodings.Utf8Name);

    public static ReadOnlySpan<byte> BeforeZero(ReadOnlySpan<byte> field) =>
        field.IndexOf((byte)0) is >= 0 and var end ? field[..end] : field;

    public static ReadOnlySpan<byte> Unpadded(ReadOnlySpan<byte> field) =>
        field[..(field.LastIndexOfAnyExcept((byte)' ', (byte)0) + 1)];

    /// <summary>One character for each byte: for keywords, and for names that are only compared.</summary>
    public static string Verbatim(ReadOnlySpan<byte> field) => Encoding.Latin1.GetString(Unpadded(field));

    public bool IsUtf8(ReadOnlySpan<byte> text) =>
        _name is null or TextEncodings.Utf8Name ? Utf8.IsValid(text) : Ascii.IsValid(text);

    /// <param name="mayBeCut">Whether the text fills its field, whose end may then fall within a character.</param>
    /// <param name="characters">Valid until the next call.</param>
    public bool TryDecode(ReadOnlySpan<byte> text, bool mayBeCut, out ReadOnlySpan<char> characters)
    {
        _hasLegacyBytes = true;
        if (_characters.Length < text.Length)
            _characters = new char[2 * text.Length];
        try
        {
            _decoder.Reset();
            characters = _characters.AsSpan(0, _decoder.GetChars(text, _characters, flush: !mayBeCut));
            return true;
        }
        catch (DecoderFallbackException)
        {
            characters = default;
            return false;
        }
    }

    /// <summary>A name or a label. It never fails, since the study may have no use for this one.</summary>
    public string Name(ReadOnlySpan<byte> field)
    {
        var text = Unpadded(field);
        if (IsUtf8(text))
            return Encoding.UTF8.GetString(text);
        return TryDecode(text, mayBeCut: true, out var characters)
            ? new string(characters)
            : TextEncodings.Legacy.GetString(text);
    }
}
