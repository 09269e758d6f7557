using System.Runtime.InteropServices;

namespace CounterfactualDensity.Pipeline.Tests.Versions;

/// <summary>
/// Folds all that an artifact's own Read method reads into one number. It is a random projection and not a hash, so
/// rounding moves it only a little.
/// </summary>
internal sealed class FingerprintReader(byte[] content) : BinaryReader(new MemoryStream(content))
{
    private readonly List<double[]> _parts = [];
    private int _lastInteger;

    public static double Of(byte[] content, Action<BinaryReader> read)
    {
        using var reader = new FingerprintReader(content);
        read(reader);
        Assert.True(reader.BaseStream.Position == content.Length, "The fingerprint leaves out an artifact's end.");
        return Of(reader._parts);
    }

    /// <summary>Each part counts alike, so that a long array does not drown a single number.</summary>
    public static double Of(IEnumerable<double[]> parts)
    {
        var random = new Random(1);
        var total = 0.0;
        foreach (var part in parts)
        {
            foreach (var value in part)
            {
                var coefficient = (0.5 + random.NextDouble()) * (2 * random.Next(2) - 1);
                total += coefficient * Tamed(value) / Math.Sqrt(part.Length);
            }
        }

        return total;
    }

    public override bool ReadBoolean() => Noted(base.ReadBoolean(), value => [value ? 1 : 0]);

    public override byte ReadByte() => Noted(base.ReadByte(), value => [value]);

    public override int ReadInt32() => _lastInteger = Noted(base.ReadInt32(), value => [value]);

    public override long ReadInt64() => Noted(base.ReadInt64(), value => [value]);

    public override float ReadSingle() => Noted(base.ReadSingle(), value => [value]);

    public override double ReadDouble() => Noted(base.ReadDouble(), value => [value]);

    public override string ReadString() => Noted(base.ReadString(), text => [.. text.Select(letter => (double)letter)]);

    // Arrays come as bytes. The length that was read just before tells bytes and integers from doubles.
    public override void ReadExactly(Span<byte> buffer)
    {
        base.ReadExactly(buffer);
        if (buffer.Length == _lastInteger)
            _parts.Add([.. buffer]);
        else if (buffer.Length == sizeof(int) * (long)_lastInteger)
            _parts.Add([.. MemoryMarshal.Cast<byte, int>(buffer)]);
        else
            _parts.Add([.. MemoryMarshal.Cast<byte, double>(buffer)]);
    }

    // Small numbers count by their absolute change and large ones by their relative change.
    private static double Tamed(double value) => double.IsNaN(value) ? 60 : Math.Clamp(Math.Asinh(value), -50, 50);

    private T Noted<T>(T value, Func<T, double[]> numbers)
    {
        _parts.Add(numbers(value));
        return value;
    }
}
