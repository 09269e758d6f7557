using CounterfactualDensity.Data.Formats.Statistical;

namespace CounterfactualDensity.Data.Formats.Spss;

/// <summary>Fills the buffer and returns its length, or returns less at the end of the data.</summary>
internal delegate int ByteSource(Span<byte> buffer);

/// <summary>
/// Expands SPSS's bytecode: eight codes, each for one element, and then the elements that no code gives.
/// </summary>
internal sealed class SpssBytecode(ByteSource source, SpssDictionary dictionary, ByteOrder order)
{
    private const byte Padding = 0;
    private const byte End = 252;
    private const byte Literal = 253;
    private const byte Spaces = 254;
    private const byte Missing = 255;

    private readonly byte[] _codes = new byte[8];
    private int _next = 8;

    /// <summary>A <see cref="ByteSource"/> of whole elements.</summary>
    public int Read(Span<byte> row)
    {
        for (var offset = 0; offset < row.Length; offset += SpssDictionary.ElementBytes)
        {
            var element = row.Slice(offset, SpssDictionary.ElementBytes);
            switch (NextCode())
            {
                case End:
                    return offset;
                case Literal:
                    if (source(element) < element.Length)
                        throw BinaryFile.EndsEarly();
                    break;
                case Spaces:
                    element.Fill((byte)' ');
                    break;
                case Missing:
                    order.Write(element, dictionary.SystemMissing);
                    break;
                case var code:
                    order.Write(element, code - dictionary.Bias);
                    break;
            }
        }

        return row.Length;
    }

    private byte NextCode()
    {
        while (true)
        {
            if (_next == _codes.Length)
            {
                var length = source(_codes);
                if (length < _codes.Length)
                    return length == 0 ? End : throw BinaryFile.EndsEarly();
                _next = 0;
            }

            var code = _codes[_next++];
            if (code != Padding)
                return code;
        }
    }
}
