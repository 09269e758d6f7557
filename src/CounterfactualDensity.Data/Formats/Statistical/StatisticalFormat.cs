using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Formats.Sas;
using CounterfactualDensity.Data.Formats.Spss;
using CounterfactualDensity.Data.Formats.Stata;

namespace CounterfactualDensity.Data.Formats.Statistical;

/// <summary>Recognises the files of Stata, SPSS and SAS by their content, and hands each to its reader.</summary>
internal static class StatisticalFormat
{
    public static void Read(string format, string path, RawTable table, CancellationToken cancellation)
    {
        using var file = new BinaryFile(path);
        table.Options = table.Options with { Format = format };
        table.Place = line => FormattableString.Invariant($"row {line}");
        var sink = new CellSink(table, Math.Min(file.Length, table.Expansion.ArchiveBytes), cancellation);
        (string Kind, Action<BinaryFile, CellSink> Read) source = format switch
        {
            "stata" => ("a Stata data set", StataSource.Read),
            "spss" => ("an SPSS data set", SpssSource.Read),
            "sas" => ("a SAS data set", SasSource.Read),
            "xpt" => ("a SAS transport file", TransportSource.Read),
            _ => throw new ArgumentOutOfRangeException(nameof(format)),
        };
        try
        {
            source.Read(file, sink);
        }
        catch (InvalidDataException error)
        {
            // Nothing that is known of its header tells an encrypted SAS data set from a damaged one.
            var causes = format == "sas" ? "cut short, damaged or encrypted" : "cut short or damaged";
            throw new InputException(
                $"{table.File} is {source.Kind} that is {causes}. {error.Message} Copy or save it again.",
                error
            );
        }

        table.Options = table.Options with { Encoding = sink.Text.EncodingName };
    }

    /// <summary>stata, spss, sas or xpt, from a file's first bytes; null for any other content.</summary>
    /// <exception cref="InputException">It is one of these programs' files that is not read.</exception>
    public static string? Of(ReadOnlySpan<byte> start, string name)
    {
        if (start.StartsWith("<stata_dta>"u8) || start is [>= 102 and <= 115, 1 or 2, 1, ..])
            return "stata";
        if (IsSpss(start))
            return "spss";
        if (HasAt(start, 12, [0xC2, 0xEA, 0x81, 0x60]))
            return "sas";
        if (start.StartsWith("HEADER RECORD*******LIB"u8))
            return "xpt";
        if (HasAt(start, 12, [0xC2, 0xEA, 0x81, 0x63]))
            throw Variant.Refused(name, "a SAS catalog", "It holds formats and no rows: name the .sas7bdat file.");
        if (start.StartsWith("**COMPRESSED** "u8) || start.StartsWith("LIB CONTROL "u8))
            throw Variant.Refused(
                name,
                "a SAS CPORT file",
                "Restore it with PROC CIMPORT, and use the .sas7bdat file."
            );
        if (HasAt(start, 8, "ENCRYPTEDSAV"u8))
            throw Variant.Refused(name, "an encrypted SPSS data set", "Save it without a password.");
        if (start.IndexOf(" SPSS PORT FILE"u8) >= 0)
            throw Variant.Refused(name, "an SPSS portable file (.por)", "Save it as .sav.");
        if (HasAt(start, 0, [0x5B, 0xC6, 0xD3, 0xF2]))
            throw Variant.Refused(name, "an SPSS data set in EBCDIC", "Save it in Unicode mode, or as CSV.");
        return null;
    }

    /// <summary>A text file may start with a column called $FL2, but has no zero bytes.</summary>
    private static bool IsSpss(ReadOnlySpan<byte> start) =>
        (start.StartsWith("$FL2"u8) || start.StartsWith("$FL3"u8))
        && (start.Contains((byte)0) || HasAt(start, 4, "@(#)"u8));

    private static bool HasAt(ReadOnlySpan<byte> start, int offset, ReadOnlySpan<byte> mark) =>
        start.Length >= offset && start[offset..].StartsWith(mark);
}
