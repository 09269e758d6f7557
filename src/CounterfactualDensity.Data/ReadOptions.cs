namespace CounterfactualDensity.Data;

/// <summary>How to read a data file: the keys under a study's <c>data:</c>. What is left null is detected.</summary>
internal sealed record ReadOptions
{
    /// <summary>text, parquet or xlsx.</summary>
    public string? Format { get; init; }

    /// <summary>comma, semicolon, tab, pipe or spaces.</summary>
    public string? Delimiter { get; init; }

    public string? Encoding { get; init; }

    public string? Decimal { get; init; }

    public string? Thousands { get; init; }

    /// <summary>The line, from 1, that holds the column names.</summary>
    public int? HeaderLine { get; init; }

    public string? Sheet { get; init; }

    /// <summary>Codes for a missing value beyond the usual ones, such as -99.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];
}
