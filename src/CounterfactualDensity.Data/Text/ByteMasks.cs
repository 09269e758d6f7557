using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CounterfactualDensity.Data.Text;

/// <summary>Tests 32 bytes of text at once. Bit i of a mask stands for byte i.</summary>
internal readonly struct ByteMasks
{
    public const int Bytes = 32;

    private readonly Vector256<byte> _bytes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ByteMasks(ReadOnlySpan<byte> text, int position) => _bytes = Vector256.Create(text.Slice(position, Bytes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Of(byte value) => Vector256.Equals(_bytes, Vector256.Create(value)).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint UpTo(byte value) =>
        Vector256.LessThanOrEqual(_bytes, Vector256.Create(value)).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Unlike(ByteMasks other) => ~Vector256.Equals(_bytes, other._bytes).ExtractMostSignificantBits();

    /// <summary>The bits of a mask that come before the first of <paramref name="stops"/>, or all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Before(uint mask, uint stops) => mask & (stops - 1) & ~stops;
}
