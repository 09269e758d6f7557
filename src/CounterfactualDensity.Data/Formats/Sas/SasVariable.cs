using CounterfactualDensity.Data.Formats.Statistical;

namespace CounterfactualDensity.Data.Formats.Sas;

/// <summary>
/// A column of a SAS data set or transport file. A number narrower than 8 bytes has lost its last bits.
/// </summary>
/// <param name="Offset">Of its field in a row.</param>
internal sealed record SasVariable(string Name, bool IsText, int Offset, int Width, TimeScale? Scale)
{
    /// <param name="type">1 for a number and 2 for text.</param>
    public static SasVariable Of(string name, int type, long offset, long width, string format, long rowBytes)
    {
        var isPossible = type == 1 ? width is >= 2 and <= 8 : type == 2 && width is >= 0 and <= ushort.MaxValue;
        if (!isPossible || offset < 0 || offset > rowBytes - width)
            throw new InvalidDataException("A column's type or width does not fit its place in the row.");
        return new SasVariable(name, IsText: type == 2, (int)offset, (int)width, SasFormats.ScaleOf(format));
    }

    /// <summary>The 64 bits of its number, with zeros for those that were not stored.</summary>
    public long Bits(ReadOnlySpan<byte> row, ByteOrder order) => order.Unsigned(row, Offset, Width) << (64 - 8 * Width);
}
