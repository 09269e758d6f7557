using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Yaml;

namespace CounterfactualDensity.Pipeline.StudyFiles;

/// <summary>Reads <c>data:</c>, which is a path or a map of a path and settings.</summary>
internal static class DataSection
{
    public static DataSpec Read(Field? field)
    {
        var data = field?.SectionOrFirst(StudyKeys.Data);
        if (data is null)
            return new DataSpec("", new ReadOptions());
        return new DataSpec(
            data.Required("path", "cohort.csv")?.Text() ?? "",
            new ReadOptions
            {
                Format = Word(data["format"], StudyWords.Formats),
                Delimiter = Word(data["delimiter"], StudyWords.Delimiters),
                Encoding = data["encoding"]?.Text()?.Trim().ToLowerInvariant(),
                Decimal = Word(data["decimal"], StudyWords.Decimals),
                Thousands = Word(data["thousands"], StudyWords.Thousands),
                HeaderLine = data["header_line"]?.Count(),
                RowNames = data["row_names"]?.Truth(),
                Sheet = data["sheet"]?.Text(),
                DateOrder = Word(data["date_order"], StudyWords.DateOrders),
                EarliestYear = data["earliest_year"]?.Count(),
                Missing = Codes(data["missing"]),
                MissingIn =
                [
                    .. data["missing_in"]?.Entries().Select(own => new ColumnCodes(own.Key, Codes(own))) ?? [],
                ],
                AsText = Codes(data["as_text"]),
            }
        );
    }

    /// <summary>As they were typed, so that 1.0 stays 1.0.</summary>
    public static List<string> Codes(Field? field) =>
        field?.Listed().ConvertAll(code => code.Raw ?? code.Text() ?? "") ?? [];

    /// <summary>One of the words, for which the character itself or a common synonym may stand.</summary>
    private static string? Word(Field? field, string[] words)
    {
        var meant = field?.Raw switch
        {
            "," => "comma",
            ";" => "semicolon",
            "\t" or "\\t" => "tab",
            "|" => "pipe",
            "." or "dot" or "period" => "point",
            "'" => "apostrophe",
            " " or "space" or "spaces" => words.Contains("spaces") ? "spaces" : "space",
            "csv" or "tsv" => "text",
            _ => "",
        };
        return words.Contains(meant) ? meant
            : field?.Choice(words) is { } index ? words[index]
            : null;
    }
}
