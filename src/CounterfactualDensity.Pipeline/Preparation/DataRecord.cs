using CounterfactualDensity.Data;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <param name="Detected">How the file was read, whether detected or set.</param>
/// <param name="Rows">The rows in the file, those left out included.</param>
internal sealed record DataRecord(ReadOptions Detected, long Rows, IReadOnlyList<ColumnRecord> Columns)
{
    /// <summary>Whether <see cref="Rows"/> omits rows that were left out, and are too few to be counted.</summary>
    public bool HasMoreRows { get; init; }

    /// <summary>Null unless the study has a pattern among its columns.</summary>
    public MatchedColumns? Matched { get; init; }
}

/// <summary>The study's two lists, with the columns that a pattern matched in its place.</summary>
internal sealed record MatchedColumns(IReadOnlyList<string> Covariates, IReadOnlyList<string> Categorical);

/// <param name="Type">number, date, category or identifier.</param>
/// <param name="Levels">How many a category has.</param>
internal sealed record ColumnRecord(string Name, string Type, int Levels = 0);
