using CounterfactualDensity.Data.Formats.Statistical;

namespace CounterfactualDensity.Data.Formats.Sas;

/// <summary>What a subheader's pointer says of its bytes. Other values mark rows that were moved.</summary>
internal enum SasStorage
{
    Plain = 0,
    Void = 1,
    Compressed = 4,
    Deleted = 5,
}

/// <summary>
/// One page at a time of a .sas7bdat file. A page has subheaders, then rows of a fixed length, or only one of the two.
/// The subheaders describe the columns, and in a compressed file they are also the rows.
/// </summary>
internal sealed class SasPage(BinaryFile file, SasHeader header, string name)
{
    private const int HasDeletedRows = 0x80;
    private const int DataPage = 0x100;
    private const int MixedPage = 0x200;
    private const int AmendmentPage = 0x400;

    /// <summary>In a compressed file, the pages that only say which page holds which rows.</summary>
    private const int DirectoryPage = 0x8000;

    private readonly byte[] _bytes = new byte[header.PageBytes];
    private int _type;

    public int Subheaders { get; private set; }

    /// <summary>Those of a fixed length, deleted ones included.</summary>
    public int Rows { get; private set; }

    /// <summary>Whether it holds names and labels that were changed after the rows were written.</summary>
    public bool IsAmendment => (_type & AmendmentPage) != 0;

    private int PointersStart => 4 * header.WordBytes + 8;

    private int PointerBytes => 3 * header.WordBytes;

    public void Load(long index)
    {
        file.Position = header.FirstPage + index * header.PageBytes;
        file.Fill(_bytes);
        _type = header.Order.UInt16(_bytes, PointersStart - 8);
        var blocks = header.Order.UInt16(_bytes, PointersStart - 6);
        var isDirectory = (_type & DirectoryPage) != 0;
        Subheaders = isDirectory || (_type & DataPage) != 0 ? 0 : header.Order.UInt16(_bytes, PointersStart - 4);
        Rows = isDirectory || (_type & (DataPage | MixedPage)) == 0 ? 0 : blocks - Subheaders;
    }

    /// <summary>Empty if it is void or deleted.</summary>
    public ReadOnlySpan<byte> Subheader(int index, out SasStorage storage)
    {
        var pointer = ByteOrder.Slice(_bytes, PointersStart + index * PointerBytes, PointerBytes);
        var length = header.Word(pointer, header.WordBytes);
        storage = (SasStorage)pointer[2 * header.WordBytes];
        if (length == 0 || storage is SasStorage.Void or SasStorage.Deleted)
            return default;
        if (storage is SasStorage.Plain or SasStorage.Compressed)
            return ByteOrder.Slice(_bytes, header.Word(pointer, 0), length);
        if ((int)storage > 0x0F)
            throw new InvalidDataException("A page has an entry of an unknown kind.");
        throw Variant.Refused(name, "a compressed SAS data set with rows moved by editing", SasSource.CopyAdvice);
    }

    /// <summary>Empty if it is deleted.</summary>
    public ReadOnlySpan<byte> Row(int index, long rowBytes)
    {
        var start = RowsStart();
        if ((_type & HasDeletedRows) != 0)
        {
            // One bit for each row follows the rows and the page's free space.
            var free = header.Word(_bytes, 3 * header.WordBytes);
            var flags = header.Order.Unsigned(_bytes, start + Rows * rowBytes + free + index / 8, 1);
            if ((flags & (0x80 >> (index % 8))) != 0)
                return default;
        }

        return ByteOrder.Slice(_bytes, start + index * rowBytes, rowBytes);
    }

    /// <summary>
    /// SAS starts the rows at a multiple of 8. Stat/Transfer may not, and nothing in the file says which.
    /// </summary>
    private int RowsStart()
    {
        var end = PointersStart + Subheaders * PointerBytes;
        if (end % 8 != 0 && header.Release == "9.0000M0")
            throw Variant.Refused(name, "a 32-bit SAS data set as Stat/Transfer writes it", SasSource.CopyAdvice);
        return end + end % 8;
    }
}
