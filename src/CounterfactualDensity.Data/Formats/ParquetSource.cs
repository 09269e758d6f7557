using System.Runtime.ExceptionServices;
using CounterfactualDensity.Data.Cells;
using ParquetSharp;

namespace CounterfactualDensity.Data.Formats;

/// <summary>Reads a Parquet file or a folder of parts, a row group at a time and its columns on all threads.</summary>
internal sealed class ParquetSource(RawTable table, CancellationToken cancellation)
{
    // Each holds the footer, and up to the limit on a column of a row group.
    private const int MostThreads = 4;

    private const int FewestRowsForThreads = 1000;

    private RawColumn[]? _columns;

    public static void Read(string path, RawTable table, CancellationToken cancellation)
    {
        table.Options = table.Options with { Format = "parquet" };
        var source = new ParquetSource(table, cancellation);
        var parts = Part.All(path, table, "row");
        var share = table.Share ?? DataShare.Whole;
        var (first, end) = parts.Count == 1 ? (0, 1) : share.Of(parts.Count);
        // The first part gives the header to every share.
        if (first > 0)
            ReadOrExplain(parts[0], _ => (0, 0));
        foreach (var part in parts[first..end])
            ReadOrExplain(part, parts.Count == 1 ? share.Of : DataShare.Whole.Of);

        void ReadOrExplain(Part part, Func<int, (int First, int End)> groupsOf)
        {
            try
            {
                source.ReadPart(part, groupsOf);
            }
            catch (Exception error) when (error.GetBaseException() is DllNotFoundException)
            {
                throw new InputException(
                    $"{table.File} is Parquet, whose library does not load on this machine. It needs x64 or Arm64, "
                        + "and Windows, macOS or Linux with glibc. Export the data as CSV.",
                    error
                );
            }
            catch (Exception error)
                when (error is ParquetException || FileDamage.Explains(error, typeof(ParquetFileReader)))
            {
                // The library's messages can quote values.
                throw new InputException(
                    $"{part.Name} cannot be read as Parquet: it is cut short, damaged or encrypted, "
                        + "or uses a feature that is not supported. Write it again, or export it as CSV.",
                    error
                );
            }
        }
    }

    private void ReadPart(Part part, Func<int, (int First, int End)> groupsOf)
    {
        // The library reads a stream by seeking in it, so each thread opens the file for itself.
        var readers = new ParquetPart?[Math.Min(table.Pace.Threads, MostThreads)];
        try
        {
            var reader = readers[0] = new ParquetPart(part);
            ReadGroups(part, reader, readers, groupsOf(reader.Description.NumRowGroups));
        }
        finally
        {
            Array.ForEach(readers, reader => reader?.Dispose());
        }
    }

    private void ReadGroups(Part part, ParquetPart reader, ParquetPart?[] readers, (int First, int End) groups)
    {
        table.Expansion.Add(reader.Bytes, 0);
        var fields = ParquetField.AllOf(reader.Description.Schema);
        var offered = fields.Where(field => table.Wanted.Count > 0 || field.IsSurveyed);
        var columns = _columns ??= table.SetHeader(part.WithPartitions([.. offered.Select(field => field.Name)]));
        DataLimits.CheckRows(long.CreateSaturating((double)table.Rows + reader.Description.NumRows), table.File);

        // Parts may order their columns differently.
        var byName = fields.ToLookup(field => field.Name);
        var lastLine = part.LineOffset;
        for (var group = groups.First; group < groups.End; group++)
        {
            var rows = reader.RowsOf(group);
            if (rows == 0)
                continue;
            table.AddRows(lastLine + 1, rows);
            lastLine += rows;
            ReadColumns(columns, rows < FewestRowsForThreads ? 1 : readers.Length, (thread, column, expansion) =>
            {
                if (byName[column.Name].FirstOrDefault() is not { } field)
                {
                    column.AddToRows(part.PartitionValue(column.Name), rows);
                    return;
                }

                var own = readers[thread] ??= new ParquetPart(part);
                own.Read(group, new ParquetCells(field, column), new ParquetColumn(expansion, cancellation));
            });
        }
    }

    /// <summary>
    /// What the columns expand to is added in their order, so the same fault comes first on any threads.
    /// </summary>
    private void ReadColumns(RawColumn[] columns, int threads, Action<int, RawColumn, ExpansionLimit> read)
    {
        var before = table.Expansion.Branch();
        Jobs.InOrder(columns.Length, threads, (thread, index) =>
        {
            var expansion = before.Branch();
            ExceptionDispatchInfo? fault = null;
            try
            {
                read(thread, columns[index], expansion);
            }
            catch (Exception error)
            {
                fault = ExceptionDispatchInfo.Capture(error);
            }

            return () =>
            {
                table.Expansion.Add(0, expansion.Added);
                fault?.Throw();
            };
        });
    }
}
