using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CounterfactualDensity.Data.Values;

/// <summary>
/// A number such as -12.5 that fits one vector. It reads as <see cref="NumberParser"/> would read it, without a branch
/// on each digit, which the varying lengths of a column's cells would mispredict.
/// </summary>
internal readonly struct ShortNumber
{
    public const int MostBytes = NumberParser.ExactDigits;

    private readonly Vector128<byte> _digits;
    private readonly int _length;
    private readonly int _sign;

    // Bit i stands for byte i.
    private readonly uint _marks;
    private readonly uint _strays;

    /// <param name="text">Anything may follow its <paramref name="length"/>, of 1 to <see cref="MostBytes"/>.</param>
    /// <param name="mark">The decimal mark, in every byte.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ShortNumber(Vector128<byte> text, int length, Vector128<byte> mark)
    {
        _length = length;
        _digits = text - Vector128.Create((byte)'0');
        _sign = text[0] == '-' ? 1 : 0;
        var inside = (1u << length) - 1;
        var others = Vector128.GreaterThan(_digits, Vector128.Create((byte)9)).ExtractMostSignificantBits() & inside;
        _marks = Vector128.Equals(text, mark).ExtractMostSignificantBits() & inside;
        var firstAndLast = (1u << _sign) | (1u << (length - 1));
        _strays = (others ^ _marks ^ (uint)_sign) | (_marks & (_marks - 1)) | (others & firstAndLast);
    }

    /// <summary>Whether the text is digits, perhaps after a minus, with at most one mark between two of them.</summary>
    public bool IsValid => _strays == 0;

    public bool HasMark => _marks != 0;

    /// <summary>Whether it is like 1.234, where the mark could also group thousands.</summary>
    public bool MayBeGrouped
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (_marks << 4 == 1u << _length) & (_length - _sign <= 7) & ((Zeros >> _sign & 1) == 0);
    }

    public bool EndsInZero => (Zeros >> (_length - 1) & 1) != 0;

    public double Value
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            // The digits move to the vector's end, closing the mark's gap. A place before the first digit gives 0.
            var afterMark = 32 - BitOperations.LeadingZeroCount(_marks);
            var places = Vector128<sbyte>.Indices + Vector128.Create((sbyte)(_length - Vector128<byte>.Count));
            places += Vector128.LessThan(places, Vector128.Create((sbyte)afterMark));
            places |= Vector128.LessThan(places, Vector128.Create((sbyte)_sign));
            var whole = Join(Vector128.Shuffle(_digits, places.AsByte()));
            var decimals = (_length - afterMark) & -(HasMark ? 1 : 0);
            return ((whole ^ -_sign) + _sign) / NumberParser.PowersOfTen[decimals];
        }
    }

    private uint Zeros => Vector128.Equals(_digits, Vector128<byte>.Zero).ExtractMostSignificantBits();

    /// <summary>Joins neighbours into pairs, fours, eights and then all. The lowest byte is the first digit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Join(Vector128<byte> digits)
    {
        const ulong FoursToEight = (10_000UL << 32) + 1;
        var pairs = (digits.AsUInt16() * (ushort)((10 << 8) + 1)) >>> 8;
        var fours = ((pairs.AsUInt32() * ((100u << 16) + 1)) >>> 16).AsUInt64();
        return (long)((fours[0] * FoursToEight >> 32) * 100_000_000 + (fours[1] * FoursToEight >> 32));
    }
}
