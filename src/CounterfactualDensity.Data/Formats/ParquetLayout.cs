using System.Buffers.Binary;

namespace CounterfactualDensity.Data.Formats;

/// <summary>Where a row group's column starts, and the code of its compression.</summary>
internal readonly record struct ChunkPlace(long Offset, long Codec);

/// <summary>
/// Where a Parquet file's columns and pages lie, which the library does not tell. The fields' numbers are those of
/// parquet.thrift.
/// </summary>
internal sealed class ParquetLayout
{
    private readonly List<List<ChunkPlace>> _groups = [];
    private readonly Stream _file;
    private readonly long _length;
    private readonly ThriftReader _thrift;

    /// <param name="file">One that the library has opened, so that the footer's length is known to fit.</param>
    public ParquetLayout(Stream file)
    {
        _file = file;
        _length = file.Length;
        _thrift = new ThriftReader(file);
        Span<byte> footerLength = stackalloc byte[4];
        file.Seek(-8, SeekOrigin.End);
        file.ReadExactly(footerLength);
        file.Seek(-8L - BinaryPrimitives.ReadUInt32LittleEndian(footerLength), SeekOrigin.End);
        _thrift.ReadField(4, () => _thrift.ReadList(_ => ReadRowGroup()));
    }

    public ChunkPlace this[int group, int leaf] =>
        group < _groups.Count && leaf < _groups[group].Count && _groups[group][leaf].Offset >= 0
            ? _groups[group][leaf]
            : throw new InvalidDataException("The footer does not place a column.");

    /// <summary>
    /// The library sets aside as much memory as a page's header asks for, up to gigabytes, before it finds that the
    /// page is not there. So the headers are checked first.
    /// </summary>
    public void CheckPages(ChunkPlace place, int rows)
    {
        var offset = place.Offset;
        for (long rowsLeft = rows; rowsLeft > 0; )
        {
            _file.Position = Math.Min(offset, _length);
            var page = ReadPageHeader();
            var fits =
                IsWithin(page.StoredBytes, _length - _file.Position)
                && IsWithin(page.Bytes, DataLimits.ResidentBytes)
                && IsWithin(page.DictionaryValues, page.Bytes)
                && IsWithin(page.Rows, rowsLeft);
            if (!fits)
                throw new InvalidDataException("A page is larger than what holds it.");
            offset = _file.Position + page.StoredBytes;
            rowsLeft -= page.Rows;
        }
    }

    private static bool IsWithin(long count, long most) => count >= 0 && count <= most;

    private Page ReadPageHeader()
    {
        var page = default(Page);
        _thrift.ReadStruct(
            (id, type) =>
            {
                if (id == 2)
                    page.Bytes = _thrift.Signed();
                else if (id == 3)
                    page.StoredBytes = _thrift.Signed();
                else if (id is 5 or 8)
                    _thrift.ReadField(1, () => page.Rows = _thrift.Signed());
                else if (id == 7)
                    _thrift.ReadField(1, () => page.DictionaryValues = _thrift.Signed());
                else
                    _thrift.Skip(type);
            }
        );
        return page;
    }

    private void ReadRowGroup()
    {
        var places = new List<ChunkPlace>();
        _thrift.ReadField(1, () => _thrift.ReadList(_ => places.Add(ReadChunk())));
        _groups.Add(places);
    }

    /// <summary>A dictionary comes before the data. Some writers give the offset 0 for none.</summary>
    private ChunkPlace ReadChunk()
    {
        long codec = 0;
        long data = -1;
        long dictionary = 0;
        _thrift.ReadField(3, () => _thrift.ReadStruct(ReadDescription));
        return new ChunkPlace(dictionary > 0 && dictionary < data ? dictionary : data, codec);

        void ReadDescription(long id, ThriftType type)
        {
            if (id == 4)
                codec = _thrift.Signed();
            else if (id == 9)
                data = _thrift.Signed();
            else if (id == 11)
                dictionary = _thrift.Signed();
            else
                _thrift.Skip(type);
        }
    }

    private record struct Page(long Bytes, long StoredBytes, long Rows, long DictionaryValues);
}
