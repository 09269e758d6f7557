using System.Buffers.Binary;

namespace CounterfactualDensity.Data.Formats.Statistical;

/// <summary>Reads the numbers of a binary file. Whatever lies outside the bytes given is damage.</summary>
internal readonly record struct ByteOrder(bool IsBigEndian)
{
    public static ByteOrder Big => new(IsBigEndian: true);

    public static ReadOnlySpan<byte> Slice(ReadOnlySpan<byte> bytes, long offset, long length) =>
        offset >= 0 && length >= 0 && length <= bytes.Length - offset
            ? bytes.Slice((int)offset, (int)length)
            : throw new InvalidDataException("A field lies outside its record.");

    /// <summary>An integer of up to 8 bytes. Only one of 8 can come out negative.</summary>
    public long Unsigned(ReadOnlySpan<byte> bytes, long offset, int size)
    {
        var field = Slice(bytes, offset, size);
        if (size == sizeof(long))
            return IsBigEndian
                ? BinaryPrimitives.ReadInt64BigEndian(field)
                : BinaryPrimitives.ReadInt64LittleEndian(field);
        long value = 0;
        for (var index = 0; index < size; index++)
            value = (value << 8) | field[IsBigEndian ? index : size - 1 - index];
        return value;
    }

    public int UInt16(ReadOnlySpan<byte> bytes, long offset) => (int)Unsigned(bytes, offset, 2);

    public int Int32(ReadOnlySpan<byte> bytes, long offset) => (int)Unsigned(bytes, offset, 4);

    public double Double(ReadOnlySpan<byte> bytes, long offset) =>
        BitConverter.Int64BitsToDouble(Unsigned(bytes, offset, 8));

    public void Write(Span<byte> bytes, double value)
    {
        if (IsBigEndian)
            BinaryPrimitives.WriteDoubleBigEndian(bytes, value);
        else
            BinaryPrimitives.WriteDoubleLittleEndian(bytes, value);
    }
}
