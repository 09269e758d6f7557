using CounterfactualDensity.Data.Formats.Statistical;
using CounterfactualDensity.Data.Text;

namespace CounterfactualDensity.Data.Formats.Sas;

/// <summary>
/// The start of a .sas7bdat file, after which come pages of one size. SAS publishes no description, so the
/// layout is that on which the open readers ReadStat and Parso agree.
/// </summary>
/// <param name="WordBytes">The size of an offset or a count: 4 or 8.</param>
/// <param name="EncodingName">Null if the file does not say.</param>
/// <param name="Release">Such as 9.0401M3.</param>
internal sealed record SasHeader(
    ByteOrder Order,
    int WordBytes,
    string? EncodingName,
    string Release,
    long FirstPage,
    int PageBytes,
    long Pages
)
{
    public static SasHeader Read(BinaryFile file, string name)
    {
        const byte Widened = 0x33;
        const int SmallestPage = 256;
        var bytes = file.Bytes(SmallestPage);
        if (StoredText.Verbatim(bytes.AsSpan(156, 8)) is "VIEW" or "INDEX")
            throw Variant.Refused(name, "a SAS view or index", "It holds no rows: name a .sas7bdat file.");
        var order = new ByteOrder(IsBigEndian: bytes[37] == 0);
        var wordBytes = bytes[32] == Widened ? 8 : 4;
        var sizes = bytes.AsSpan(bytes[35] == Widened ? 200 : 196);
        var firstPage = order.Unsigned(sizes, 0, 4);
        var pageBytes = order.Int32(sizes, 4);
        var pages = order.Unsigned(sizes, 8, wordBytes);
        if (bytes[37] > 1 || pageBytes is < SmallestPage or > DataLimits.ResidentBytes || pages < 1)
            throw new InvalidDataException("Its header names no known layout.");
        file.Position = firstPage;
        file.Require(pages, pageBytes);
        var release = StoredText.Verbatim(sizes.Slice(16 + wordBytes, 8));
        return new SasHeader(order, wordBytes, EncodingOf(bytes[70]), release, firstPage, pageBytes, pages);
    }

    public long Word(ReadOnlySpan<byte> bytes, long offset) => Order.Unsigned(bytes, offset, WordBytes);

    private static string? EncodingOf(int code) =>
        code switch
        {
            // None, ASCII, and any
            0 or 28 or 204 => null,
            20 => TextEncodings.Utf8Name,
            >= 29 and <= 37 => FormattableString.Invariant($"iso-8859-{code - 28}"),
            39 => "windows-874",
            40 => "iso-8859-15",
            >= 60 and <= 68 => FormattableString.Invariant($"windows-{1250 + code - 60}"),
            118 or 123 => "big5",
            125 or 126 or 205 => "gb18030",
            134 => "euc-jp",
            138 => "shift_jis",
            140 or 141 or 142 => "ks_c_5601-1987",
            _ => FormattableString.Invariant($"SAS code {code}"),
        };
}
