using System.Runtime.CompilerServices;
using System.Text;

namespace CounterfactualDensity.Data.Values;

/// <summary>The usual spellings of a missing value, and those that a study declares.</summary>
internal sealed class MissingCodes
{
    private readonly byte[][] _texts;
    private readonly double[] _numbers;

    public MissingCodes(IReadOnlyList<string> declared)
    {
        _texts = new byte[declared.Count][];
        _numbers = new double[declared.Count];
        for (var index = 0; index < declared.Count; index++)
        {
            _texts[index] = Encoding.UTF8.GetBytes(declared[index].Trim());
            _numbers[index] = NumberParser.Typed(declared[index].Trim()) ?? double.NaN;
        }
    }

    /// <summary>These codes, and those whose value label is among them.</summary>
    public MissingCodes WithLabels(IReadOnlyDictionary<string, string>? labels)
    {
        if (labels is null || _texts.Length == 0)
            return this;
        var labelled = labels.Where(label => IsDeclared(Encoding.UTF8.GetBytes(label.Value.Trim())));
        return new MissingCodes([
            .. _texts.Select(text => Encoding.UTF8.GetString(text)),
            .. labelled.Select(label => label.Key),
        ]);
    }

    public bool HasNumbers => _numbers.Length > 0;

    /// <summary>Whether the study declares any code.</summary>
    public bool HasDeclared => _texts.Length > 0;

    /// <param name="text">Trimmed.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Matches(ReadOnlySpan<byte> text) =>
        text.IsEmpty
        || (text.Length <= 4 && (uint)(text[0] - '-') is 1 or > 12 && IsUsual(text))
        || (_texts.Length > 0 && IsDeclared(text));

    /// <summary>A declared -99 also stands for -99.0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Matches(double value)
    {
        foreach (var number in _numbers)
        {
            if (number == value)
                return true;
        }

        return false;
    }

    // Case counts where a level could be meant: Na is sodium, and Nan a name. SAS and Stata write .a to .z.
    private static bool IsUsual(ReadOnlySpan<byte> text) =>
        text[0] switch
        {
            (byte)'.' => text.Length == 1
                || (text.Length == 2 && (char.IsAsciiLetter((char)text[1]) || text[1] == '_')),
            (byte)'N' or (byte)'n' => text.SequenceEqual("NA"u8)
                || text.SequenceEqual("na"u8)
                || text.SequenceEqual("NaN"u8)
                || text.SequenceEqual("nan"u8)
                || text.SequenceEqual("NAN"u8)
                || text.SequenceEqual("NaT"u8)
                || Ascii.EqualsIgnoreCase(text, "null"u8)
                || Ascii.EqualsIgnoreCase(text, "n/a"u8),
            _ => text.SequenceEqual("#N/A"u8) || text.SequenceEqual("<NA>"u8) || text.SequenceEqual("\\N"u8),
        };

    public bool IsDeclared(ReadOnlySpan<byte> text)
    {
        foreach (var code in _texts)
        {
            if (code.Length == text.Length && (text.SequenceEqual(code) || Ascii.EqualsIgnoreCase(text, code)))
                return true;
        }

        return false;
    }
}
