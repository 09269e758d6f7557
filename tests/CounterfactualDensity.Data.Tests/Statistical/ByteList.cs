using System.Text;

namespace CounterfactualDensity.Data.Tests.Statistical;

/// <summary>Builds a binary file in either byte order.</summary>
internal sealed class ByteList(bool isBigEndian)
{
    private readonly List<byte> _bytes = [];

    public int Count => _bytes.Count;

    public ByteList Add(IEnumerable<byte> bytes)
    {
        _bytes.AddRange(bytes);
        return this;
    }

    public ByteList Integers(int size, params long[] values)
    {
        foreach (var value in values)
        {
            var bytes = Enumerable.Range(0, size).Select(index => (byte)(value >> (8 * index)));
            Add(isBigEndian ? bytes.Reverse() : bytes);
        }

        return this;
    }

    public ByteList Doubles(params double[] values) => Integers(8, [.. values.Select(BitConverter.DoubleToInt64Bits)]);

    /// <summary>One byte for each character.</summary>
    public ByteList Text(string text, int width = 0, char padding = '\0') =>
        Add(Encoding.Latin1.GetBytes(text.PadRight(width, padding)));

    public ByteList PadTo(int length, char padding = '\0') => Text("", length - Count, padding);

    public ByteList PadToMultiple(int size, char padding = '\0') => PadTo((Count + size - 1) / size * size, padding);

    public byte[] ToArray() => [.. _bytes];
}
