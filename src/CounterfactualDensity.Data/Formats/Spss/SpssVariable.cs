using CounterfactualDensity.Data.Formats.Statistical;

namespace CounterfactualDensity.Data.Formats.Spss;

/// <summary>A variable of a .sav file. Later records of the dictionary add to what its own says.</summary>
/// <param name="offset">Of its field in a row.</param>
/// <param name="width">Of its text, or 0 for a number.</param>
internal sealed class SpssVariable(byte[] shortName, int offset, int width, int printFormat)
{
    /// <summary>A text wider than this is stored as several variables, each padded by one byte.</summary>
    public const int SegmentBytes = 255;

    public string ShortName { get; } = StoredText.Verbatim(shortName);

    public byte[] Name { get; set; } = shortName;

    public int Offset => offset;

    public int Width { get; set; } = width;

    public bool IsText => Width > 0;

    /// <summary>The declared missing values, as ranges with both ends included.</summary>
    public List<(double Low, double High)> MissingNumbers { get; } = [];

    public List<byte[]> MissingTexts { get; } = [];

    /// <summary>Several variables may share a list.</summary>
    public List<List<(byte[] Code, byte[] Label)>> LabelLists { get; } = [];

    public TimeScale? Scale { get; } =
        ((printFormat >> 16) & 0xFF) switch
        {
            // DATE, DATETIME, ADATE, JDATE, MOYR, QYR, WKYR, EDATE, SDATE and YMDHMS
            20 or 22 or 23 or 24 or 28 or 29 or 30 or 38 or 39 or 41 => TimeScale.SecondsSince1582,
            // TIME, DTIME and MTIME
            21 or 25 or 40 => TimeScale.Seconds,
            _ => null,
        };

    public bool IsMissing(double value)
    {
        foreach (var (low, high) in MissingNumbers)
        {
            if (value >= low && value <= high)
                return true;
        }

        return false;
    }

    public bool IsMissing(ReadOnlySpan<byte> text)
    {
        foreach (var code in MissingTexts)
        {
            if (StoredText.Unpadded(text).SequenceEqual(StoredText.Unpadded(code)))
                return true;
        }

        return false;
    }

    /// <summary>Its text with the padding, after closing the gaps between segments in place.</summary>
    public Span<byte> JoinText(Span<byte> row)
    {
        var field = row[Offset..];
        for (var segment = 1; segment * SegmentBytes < Width; segment++)
        {
            var length = Math.Min(SegmentBytes, Width - segment * SegmentBytes);
            ByteOrder.Slice(field, segment * (SegmentBytes + 1), length).CopyTo(field[(segment * SegmentBytes)..]);
        }

        return field[..Width];
    }
}
