using System.Globalization;
using CounterfactualDensity.Data.Formats.Statistical;

namespace CounterfactualDensity.Data.Formats.Sas;

/// <summary>
/// All that precedes the rows of a SAS transport file of version 5 or 8 (SAS's technical paper TS-140).
/// </summary>
/// <param name="Rows">Only version 8 can state them, and not every writer does.</param>
internal sealed record TransportHeader(List<SasVariable> Variables, long? Rows)
{
    /// <summary>The file is a series of records of this size, and blanks fill the last of each section.</summary>
    public const int RecordBytes = 80;

    /// <summary>Leaves the file at its first row.</summary>
    public static TransportHeader Read(BinaryFile file, CellSink sink)
    {
        var isVersion8 = Is(file.Bytes(RecordBytes), "LIBV8"u8);
        file.Skip(2 * RecordBytes);
        var descriptionBytes = Number(Expect(file, "MEMB"u8).AsSpan(74, 4));
        Expect(file, "DSC"u8);
        file.Skip(2 * RecordBytes);
        var count = Number(Expect(file, "NAM"u8).AsSpan(53, 5));
        if (descriptionBytes is not (136 or 140) || count is null)
            throw new InvalidDataException("Its header names no known layout.");
        DataLimits.CheckColumns((int)count, sink.File);

        var variables = new List<SasVariable>();
        var offset = 0L;
        for (var index = 0; index < count; index++)
        {
            variables.Add(Variable(file.Bytes(descriptionBytes.Value), offset, isVersion8, sink.Text));
            offset += variables[^1].Width;
        }

        // Version 8 may go on with long labels.
        file.Skip((RecordBytes - file.Position % RecordBytes) % RecordBytes);
        var record = file.Bytes(RecordBytes);
        while (!Is(record, "OBS"u8))
            file.Fill(record);
        var rows = isVersion8 ? Number(record.AsSpan(48, 15)) : null;
        return new TransportHeader(variables, rows > 0 ? rows : null);
    }

    /// <summary>Whether a record is a header whose kind starts so.</summary>
    public static bool Is(ReadOnlySpan<byte> record, ReadOnlySpan<byte> kind) =>
        record.StartsWith("HEADER RECORD*******"u8) && record[20..].StartsWith(kind);

    private static SasVariable Variable(ReadOnlySpan<byte> bytes, long offset, bool isVersion8, StoredText text)
    {
        var longName = isVersion8 ? text.Name(bytes.Slice(88, 32)) : "";
        return SasVariable.Of(
            longName.Length > 0 ? longName : text.Name(bytes.Slice(8, 8)),
            type: ByteOrder.Big.UInt16(bytes, 0),
            offset,
            width: ByteOrder.Big.UInt16(bytes, 4),
            format: StoredText.Verbatim(bytes.Slice(56, 8)),
            rowBytes: int.MaxValue
        );
    }

    private static byte[] Expect(BinaryFile file, ReadOnlySpan<byte> kind)
    {
        var record = file.Bytes(RecordBytes);
        return Is(record, kind) ? record : throw new InvalidDataException("A header record is not where it belongs.");
    }

    private static long? Number(ReadOnlySpan<byte> digits) =>
        long.TryParse(digits.Trim((byte)' '), NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? number
            : null;
}
