using System.IO.Compression;

namespace CounterfactualDensity.Data.Tests.Statistical;

/// <summary>Writes the visits as a .sav file. The site is a very long text, and doses from 900 are missing.</summary>
internal static class SpssBytes
{
    private const int NumberFormat = 0x05_08_02;
    private const int DateFormat = 0x14_0B_00;
    private const double DaysTo1960 = 137_775;

    /// <param name="compression">0 for none, 1 for bytecode and 2 for zlib.</param>
    /// <param name="statedRows">-1 for unknown.</param>
    public static byte[] Of(int compression, bool isBigEndian, int statedRows = 40)
    {
        var file = new ByteList(isBigEndian);
        file.Text(compression == 2 ? "$FL3" : "$FL2").Text("@(#) SPSS DATA FILE", 60, ' ');
        file.Integers(4, 2, 41, compression, 0, statedRows).Doubles(100).Text("01 Jan 2012:00:00").PadTo(176, ' ');
        file.Integers(4, 2, 0, 0, -2, NumberFormat, NumberFormat).Text("V1", 8, ' ').Doubles(900, 999);
        Variable(file, "ARM", 0, NumberFormat);
        Variable(file, "SITE", 255, 0x01_FF_00);
        Variable(file, "SITE0", Visit.SiteBytes - 252, 0x01_30_00);
        Variable(file, "SEEN", 0, DateFormat);
        file.Integers(4, 3, 2).Doubles(1).Text("\u0005usual", 8, ' ').Doubles(2).Text("\u0003new", 8, ' ');
        file.Integers(4, 4, 1, 2);
        file.Integers(4, 7, 3, 4, 8).Integers(4, 20, 0, 0, -1, 1, 1, isBigEndian ? 1 : 2, 1252);
        Extension(file, 13, "V1=dose\tARM=arm\tSITE=site\tSEEN=seen");
        Extension(file, 14, "SITE=00300\0\t");
        file.Integers(4, 999, 0);

        var rows = Rows(isBigEndian);
        if (compression == 2)
            WriteBlocks(file, Bytecode(rows, isBigEndian));
        else
            file.Add(compression == 1 ? Bytecode(rows, isBigEndian) : rows);
        return file.ToArray();
    }

    private static void Variable(ByteList file, string name, int width, int format)
    {
        file.Integers(4, 2, width, 0, 0, format, format).Text(name, 8, ' ');
        for (var covered = 8; covered < width; covered += 8)
            file.Integers(4, 2, -1, 0, 0, 0, 0).Text("", 8, ' ');
    }

    private static void Extension(ByteList file, int subtype, string text) =>
        file.Integers(4, 7, subtype, 1, text.Length).Text(text);

    private static byte[] Rows(bool isBigEndian)
    {
        var rows = new ByteList(isBigEndian);
        foreach (var visit in Visit.All)
        {
            var site = visit.Site.PadRight(Visit.SiteBytes);
            rows.Doubles(visit.Dose ?? (visit.Arm == 1 ? 950 : double.MinValue), visit.Arm);
            rows.Text(site[..255], 256, ' ').Text(site[255..], 48, ' ').Doubles((visit.Seen + DaysTo1960) * 86_400);
        }

        return rows.ToArray();
    }

    private static byte[] Bytecode(byte[] rows, bool isBigEndian)
    {
        var output = new ByteList(isBigEndian);
        foreach (var elements in rows.Chunk(8).Chunk(8))
        {
            output.Add(elements.Select(Code)).PadToMultiple(8);
            output.Add(elements.Where(element => Code(element) == 253).SelectMany(element => element));
        }

        return output.ToArray();

        byte Code(byte[] element) =>
            BitConverter.ToDouble(isBigEndian ? [.. Enumerable.Reverse(element)] : element) switch
            {
                double.MinValue => 255,
                (1 or 2 or -11) and var whole => (byte)(whole + 100),
                _ => element.All(part => part == ' ') ? (byte)254 : (byte)253,
            };
    }

    private static void WriteBlocks(ByteList file, byte[] bytecode)
    {
        const int BlockBytes = 1024;
        var blocks = bytecode.Chunk(BlockBytes).Select(block => (block.Length, Packed: Deflate(block))).ToList();
        long expanded = file.Count;
        var packed = expanded + 24;
        file.Integers(8, expanded, packed + blocks.Sum(block => block.Packed.Length), 24 + 24 * blocks.Count);
        file.Add(blocks.SelectMany(block => block.Packed)).Integers(8, -100, 0).Integers(4, BlockBytes, blocks.Count);
        foreach (var block in blocks)
        {
            file.Integers(8, expanded, packed).Integers(4, block.Length, block.Packed.Length);
            expanded += block.Length;
            packed += block.Packed.Length;
        }
    }

    private static byte[] Deflate(byte[] block)
    {
        var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal))
            zlib.Write(block);
        return packed.ToArray();
    }
}
