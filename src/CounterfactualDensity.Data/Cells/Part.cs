namespace CounterfactualDensity.Data.Cells;

/// <summary>One of the files that hold a table's rows: a part of a folder, or the only file.</summary>
/// <param name="Name">For messages.</param>
/// <param name="LineOffset">Added to a line of this part, it gives a number that also tells the part.</param>
/// <param name="Partitions">The columns that its folders stand for, as in site=Oslo/part-0.parquet.</param>
internal sealed record Part(string Path, string Name, long LineOffset, Dictionary<string, string> Partitions)
{
    private const long Stride = 1L << 32;

    /// <summary>Lists the parts in reading order, and has the table name the part when it locates a row.</summary>
    /// <param name="unit">What the format counts: "line" or "row".</param>
    public static List<Part> All(string path, RawTable table, string unit)
    {
        if (!Directory.Exists(path))
        {
            table.Place = line => FormattableString.Invariant($"{unit} {line}");
            return [new Part(path, table.File, 0, [])];
        }

        var names = DataFile.Parts(path);
        table.Place = line => FormattableString.Invariant($"{unit} {line % Stride} of {names[(int)(line / Stride)]}");
        return
        [
            .. names.Select(
                (name, index) =>
                    new Part(
                        System.IO.Path.Join(path, name),
                        $"{table.File}/{name}",
                        index * Stride,
                        PartitionsOf(name)
                    )
            ),
        ];
    }

    /// <summary>The file's own columns, and then those that only its folders give.</summary>
    public string[] WithPartitions(IReadOnlyList<string> header) => [.. header, .. Partitions.Keys.Except(header)];

    /// <summary>The value, in UTF-8, that every row of this part has in a column that the file itself lacks.</summary>
    public byte[] PartitionValue(string column) =>
        Partitions.TryGetValue(column, out var value)
            ? System.Text.Encoding.UTF8.GetBytes(value)
            : throw new InputException(
                $"{Name} has no column {Names.Quote(column)}, though the first part has. "
                    + "Write all parts with the same columns."
            );

    private static Dictionary<string, string> PartitionsOf(string name)
    {
        var values = new Dictionary<string, string>();
        foreach (var folder in name.Split('/')[..^1])
        {
            if (folder.Split('=', 2) is [var key, var value])
                values[Uri.UnescapeDataString(key)] =
                    value == "__HIVE_DEFAULT_PARTITION__" ? "" : Uri.UnescapeDataString(value);
        }

        return values;
    }
}
