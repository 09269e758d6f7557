using System.Globalization;

namespace CounterfactualDensity.Data;

/// <summary>What a data file may hold. docs/data-files.md states each.</summary>
internal static class DataLimits
{
    public const int Rows = 50_000_000;
    public const int Columns = 20_000;
    public const int FieldBytes = 1 << 20;
    public const int RowBytes = 16 << 20;
    public const int Levels = 100_000;
    public const int LevelsInAll = 1_000_000;
    public const int LevelCharactersInAll = 32_000_000;

    /// <summary>
    /// Compressed data may grow to this size at any ratio, and beyond it by <see cref="ExpansionRatio"/>.
    /// </summary>
    public const long FreeExpansionBytes = 100 << 20;
    public const int ExpansionRatio = 250;

    /// <summary>
    /// What a format's library may hold at once: a workbook's shared text, or one column of a Parquet row group.
    /// </summary>
    public const int ResidentBytes = 256 << 20;
    public const int RowGroupRows = 20_000_000;
    public const int SheetCells = 200_000_000;
    public const int Parts = 100_000;

    public static string Text(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static void CheckRows(long rows, string file)
    {
        if (rows > Rows)
            throw new InputException(
                $"{file} has more than {Text(Rows)} rows, which is the limit. Analyse a sample of it."
            );
    }

    public static void CheckColumns(int columns, string where)
    {
        if (columns > Columns)
            throw new InputException(
                $"{where} has more than {Text(Columns)} columns, which is the limit. "
                    + "Export only the columns that the study uses."
            );
    }

    public static void CheckExpansion(long compressed, long expanded, string file)
    {
        if (expanded <= FreeExpansionBytes || expanded / ExpansionRatio <= compressed)
            return;
        throw new InputException(
            $"{file} expands to more than {ExpansionRatio} times its size, which is the limit. "
                + "If it really is a table, save it as uncompressed text."
        );
    }
}
