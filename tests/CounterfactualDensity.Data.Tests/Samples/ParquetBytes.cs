using Parquet;
using Parquet.Schema;

namespace CounterfactualDensity.Data.Tests.Samples;

/// <summary>Writes a Parquet file a column at a time.</summary>
internal sealed class ParquetBytes
{
    private readonly List<(DataField Field, Func<ParquetRowGroupWriter, Task> Write)> _columns = [];

    /// <summary>The column of text, if any, that stores each value once.</summary>
    public string? Dictionary { get; init; }

    public ParquetBytes Add<T>(string name, params T?[] values)
        where T : struct
    {
        var field = new DataField<T?>(name);
        _columns.Add((field, group => group.WriteAsync<T>(field, values)));
        return this;
    }

    public ParquetBytes AddRequired<T>(string name, T[] values)
        where T : struct
    {
        var field = new DataField<T>(name);
        _columns.Add((field, group => group.WriteAsync<T>(field, values)));
        return this;
    }

    public ParquetBytes AddText(string name, params string?[] values)
    {
        var field = new DataField<string>(name);
        _columns.Add((field, group => group.WriteAsync(field, values)));
        return this;
    }

    /// <param name="groups">How many times the rows are written, each as a row group.</param>
    public byte[] ToArray(int groups = 1) =>
        Task.Run(async () =>
            {
                using var bytes = new MemoryStream();
                var options = new ParquetOptions();
                if (Dictionary is not null)
                    options.ColumnEncodingHints[Dictionary] = EncodingHint.Dictionary;
                await using (
                    var writer = await ParquetWriter.CreateAsync(
                        new ParquetSchema(_columns.Select(column => column.Field)),
                        bytes,
                        options
                    )
                )
                {
                    for (var index = 0; index < groups; index++)
                    {
                        using var group = writer.CreateRowGroup();
                        foreach (var column in _columns)
                            await column.Write(group);
                    }
                }

                return bytes.ToArray();
            })
            .GetAwaiter()
            .GetResult();
}
