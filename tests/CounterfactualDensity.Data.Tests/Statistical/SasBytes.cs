namespace CounterfactualDensity.Data.Tests.Statistical;

/// <summary>Writes the visits as a .sas7bdat file, with the arm and the date cut to 3 and 5 bytes.</summary>
/// <param name="word">4 or 8.</param>
/// <param name="compression">SASYZCRL, SASYZCR2 or empty.</param>
/// <param name="deleted">The index of a row that is marked as deleted.</param>
internal sealed class SasBytes(int word, bool isBigEndian, string compression, int? deleted = null)
{
    public const int HeaderBytes = 1024;

    private const int PageBytes = 4096;
    private const int RowBytes = 16 + Visit.SiteBytes;
    private const int RowsOnFirstPage = 4;

    /// <summary>The index of a row that a compressed file stores as it is.</summary>
    private const int PlainRow = 5;

    public IReadOnlyList<Visit> Visits { get; init; } = Visit.All;

    public byte[] ToArray()
    {
        var rows = Visits.Select(Row).Index().ToList();
        var pages = new List<byte[]> { Page(Metadata(), rows[..RowsOnFirstPage]) };
        pages.AddRange(rows.Skip(RowsOnFirstPage).Chunk(9).Select(chunk => Page([], [.. chunk])));

        var file = New().PadTo(12).Add(Convert.FromHexString("C2EA8160B31411CFBD92080009C7318C181F1011"));
        var widening = word == 8 ? 0x33 : 0x22;
        file.Integers(1, widening, 0x22, 0, widening, 0x33, isBigEndian ? 0 : 1, 2, '1').PadTo(70).Integers(1, 20);
        file.PadTo(84).Text("SAS FILE").Text("VISITS", 64, ' ').Text("DATA    ").PadTo(192 + word);
        file.Integers(4, HeaderBytes, PageBytes).Integers(word, pages.Count).Integers(8, 0).Text("9.0401M3");
        return file.PadTo(HeaderBytes).Add(pages.SelectMany(page => page)).ToArray();
    }

    private ByteList New() => new(isBigEndian);

    private byte[] Row(Visit visit) =>
        New()
            .Doubles(visit.Dose ?? BitConverter.UInt64BitsToDouble(0xFFFF_FD00_0000_0000))
            .Integers(3, BitConverter.DoubleToInt64Bits(visit.Arm) >> 40)
            .Integers(5, BitConverter.DoubleToInt64Bits(visit.Seen) >> 24)
            .Text(visit.SiteInUtf8, Visit.SiteBytes, ' ')
            .ToArray();

    private List<(byte[] Bytes, int Storage)> Metadata()
    {
        var rowSize = New().Integers(4, 0xF7F7F7F7).PadTo(5 * word);
        var rowSizeBytes = word == 8 ? 808 : 480;
        rowSize.Integers(word, RowBytes, Visits.Count, deleted is null ? 0 : 1, 0, 4, 0).PadTo(15 * word);
        rowSize.Integers(word, RowsOnFirstPage).PadTo(rowSizeBytes - 118).Integers(2, 0, 12, compression.Length);
        var attributes = New();
        foreach (var (offset, width, type) in new[] { (0, 8, 1), (8, 3, 1), (16, Visit.SiteBytes, 2), (11, 5, 1) })
            attributes.Integers(word, offset).Integers(4, width).Integers(1, 0, 0, type, 0);
        ByteList[] subheaders =
        [
            rowSize.PadTo(rowSizeBytes),
            New().Integers(4, 0xF6F6F6F6).PadTo(word).Integers(word, 4, 0),
            List(-3, New().PadTo(4).Text(compression, 16, ' ').Text("dosearm siteseenDATE")),
            List(-1, New().Integers(2, 0, 28, 4, 0, 0, 32, 3, 0, 0, 36, 4, 0, 0, 40, 4, 0)),
            List(-4, attributes),
            Format(0),
            Format(0),
            Format(0),
            Format("DATE".Length),
        ];
        return [.. subheaders.Select(subheader => (subheader.ToArray(), 0))];
    }

    private ByteList List(int signature, ByteList entries) =>
        New()
            .Integers(word, signature)
            .Integers(2, entries.Count + 8, 0, 0, 0)
            .Add(entries.ToArray())
            .Text("", word + 4);

    private ByteList Format(int length) =>
        New().Integers(word, -1026).PadTo(3 * word + 22).Integers(2, 0, 44, length).PadTo(3 * word + 40);

    private byte[] Page(List<(byte[] Bytes, int Storage)> subheaders, List<(int Index, byte[] Item)> rows)
    {
        var hasDeleted = rows.Exists(row => row.Index == deleted);
        var type =
            compression.Length > 0 ? 0
            : subheaders.Count > 0 ? 0x200
            : 0x100;
        if (compression.Length > 0)
        {
            subheaders.AddRange(rows.Select(row => Compress(row.Index, row.Item)));
            rows = [];
        }

        const int Free = 16;
        var page = New().PadTo(3 * word).Integers(word, Free);
        page.Integers(2, type | (hasDeleted ? 0x80 : 0), subheaders.Count + rows.Count, subheaders.Count, 0);
        var offset = PageBytes;
        foreach (var (bytes, storage) in subheaders)
        {
            offset -= bytes.Length;
            page.Integers(word, offset, bytes.Length).Integers(1, storage, type == 0 ? 1 : 0).PadToMultiple(word);
        }

        page.PadToMultiple(8).Add(rows.SelectMany(row => row.Item)).Text("", Free);
        foreach (var eight in rows.Chunk(8))
            page.Integers(1, eight.Select((row, bit) => row.Index == deleted ? 0x80 >> bit : 0).Sum());
        return page.PadTo(offset).Add(Enumerable.Reverse(subheaders).SelectMany(entry => entry.Bytes)).ToArray();
    }

    private (byte[] Bytes, int Storage) Compress(int index, byte[] row) =>
        index == PlainRow
            ? (row, 0)
            : (compression == "SASYZCRL" ? SasPacking.RunLength(row) : SasPacking.Ross(row), index == deleted ? 5 : 4);
}
