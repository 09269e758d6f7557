using ParquetSharp;

namespace CounterfactualDensity.Data.Tests.Samples;

/// <summary>Writes a Parquet file a column at a time.</summary>
internal sealed class ParquetBytes
{
    private readonly List<(Column Column, Action<RowGroupWriter> Write)> _columns = [];

    /// <summary>The column of text, if any, that stores each value once.</summary>
    public string? Dictionary { get; init; }

    public bool HasChecksums { get; init; }

    public ParquetBytes Add<T>(string name, params T?[] values)
        where T : struct => With(name, values);

    public ParquetBytes AddRequired<T>(string name, T[] values)
        where T : struct => With(name, values);

    public ParquetBytes AddText(string name, params string?[] values) => With(name, values);

    /// <param name="groups">How many times the rows are written, each as a row group.</param>
    public byte[] ToArray(int groups = 1)
    {
        using var builder = new WriterPropertiesBuilder().Compression(Compression.Snappy).DisableDictionary();
        if (Dictionary is not null)
            builder.EnableDictionary(Dictionary);
        if (HasChecksums)
            builder.EnablePageChecksum();
        using var properties = builder.Build();
        using var bytes = new MemoryStream();
        Column[] columns = [.. _columns.Select(column => column.Column)];
        using (var writer = new ParquetFileWriter(bytes, columns, null, properties, leaveOpen: true))
        {
            for (var index = 0; index < groups; index++)
            {
                using var group = writer.AppendRowGroup();
                foreach (var column in _columns)
                    column.Write(group);
            }

            writer.Close();
        }

        return bytes.ToArray();
    }

    private ParquetBytes With<T>(string name, T[] values)
    {
        var type = typeof(T) == typeof(decimal?) ? LogicalType.Decimal(precision: 29, scale: 4) : null;
        _columns.Add((new Column<T>(name, type), Write));
        return this;

        void Write(RowGroupWriter group)
        {
            using var writer = group.NextColumn().LogicalWriter<T>();
            writer.WriteBatch(values);
        }
    }
}
