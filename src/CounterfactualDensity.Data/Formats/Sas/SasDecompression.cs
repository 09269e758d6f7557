using CounterfactualDensity.Data.Formats.Statistical;

namespace CounterfactualDensity.Data.Formats.Sas;

/// <summary>Expands one row of a compressed data set, which must come out at exactly its length.</summary>
internal ref struct SasDecompression
{
    private readonly Span<byte> _row;
    private ReadOnlySpan<byte> _input;
    private int _written;

    private SasDecompression(ReadOnlySpan<byte> input, Span<byte> row)
    {
        _input = input;
        _row = row;
    }

    /// <summary>COMPRESS=CHAR. A byte's high half is a command, and its low half is part of a length.</summary>
    public static void RunLength(ReadOnlySpan<byte> input, Span<byte> row)
    {
        var expansion = new SasDecompression(input, row);
        while (!expansion._input.IsEmpty)
            expansion.RunLengthCommand();
        expansion.CheckComplete();
    }

    /// <summary>
    /// COMPRESS=BINARY (Ross, 1992). Sixteen bits say which of the next sixteen items are commands and which are bytes.
    /// </summary>
    public static void Ross(ReadOnlySpan<byte> input, Span<byte> row)
    {
        var expansion = new SasDecompression(input, row);
        while (!expansion._input.IsEmpty)
        {
            var commands = (expansion.Next() << 8) | expansion.Next();
            for (var bit = 0x8000; bit != 0 && !expansion._input.IsEmpty; bit >>= 1)
            {
                if ((commands & bit) == 0)
                    expansion.Copy(1);
                else
                    expansion.RossCommand();
            }
        }

        expansion.CheckComplete();
    }

    private void RunLengthCommand()
    {
        var (command, low) = Math.DivRem((int)Next(), 16);
        switch (command)
        {
            case 0 or 1:
                Copy(64 + 4096 * command + 256 * low + Next());
                break;
            case 2:
                Copy(96 + low);
                break;
            case 4:
                Repeat(18 + 256 * low + Next(), Next());
                break;
            case 5 or 6 or 7:
                Repeat(17 + 256 * low + Next(), "@ \0"u8[command - 5]);
                break;
            case 8 or 9 or 10 or 11:
                Copy(1 + 16 * (command - 8) + low);
                break;
            case 12:
                Repeat(3 + low, Next());
                break;
            case 13 or 14 or 15:
                Repeat(2 + low, "@ \0"u8[command - 13]);
                break;
            default:
                throw Broken();
        }
    }

    private void RossCommand()
    {
        var (command, low) = Math.DivRem((int)Next(), 16);
        if (command == 0)
            Repeat(3 + low, Next());
        else if (command == 1)
            Repeat(19 + low + 16 * Next(), Next());
        else
            CopyEarlier(distance: 3 + low + 16 * Next(), length: command == 2 ? 16 + Next() : command);
    }

    private byte Next() => Take(1)[0];

    private void Copy(int length) => Take(length).CopyTo(Reserve(length));

    private void Repeat(int length, byte value) => Reserve(length).Fill(value);

    /// <summary>Byte by byte, since the source may run into what is being written.</summary>
    private void CopyEarlier(int distance, int length)
    {
        var source = _written - distance;
        if (source < 0)
            throw Broken();
        var target = Reserve(length);
        for (var index = 0; index < length; index++)
            target[index] = _row[source + index];
    }

    private ReadOnlySpan<byte> Take(int length)
    {
        var bytes = ByteOrder.Slice(_input, 0, length);
        _input = _input[length..];
        return bytes;
    }

    private Span<byte> Reserve(int length)
    {
        if (length > _row.Length - _written)
            throw Broken();
        _written += length;
        return _row.Slice(_written - length, length);
    }

    private readonly void CheckComplete()
    {
        if (_written != _row.Length)
            throw Broken();
    }

    private static InvalidDataException Broken() => new("A compressed row cannot be expanded.");
}
