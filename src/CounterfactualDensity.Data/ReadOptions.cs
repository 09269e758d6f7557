using System.Text.Json;

namespace CounterfactualDensity.Data;

/// <summary>Codes for a missing value in one column.</summary>
internal sealed record ColumnCodes(string Column, IReadOnlyList<string> Codes);

/// <summary>How to read a data file: the keys under a study's <c>data:</c>. What is left null is detected.</summary>
internal sealed record ReadOptions
{
    /// <summary>text, parquet, xlsx, stata, spss, sas or xpt.</summary>
    public string? Format { get; init; }

    /// <summary>comma, semicolon, tab, pipe or spaces.</summary>
    public string? Delimiter { get; init; }

    public string? Encoding { get; init; }

    /// <summary>point or comma.</summary>
    public string? Decimal { get; init; }

    /// <summary>comma, point, space, apostrophe or none.</summary>
    public string? Thousands { get; init; }

    /// <summary>The line, from 1, that holds the column names.</summary>
    public int? HeaderLine { get; init; }

    /// <summary>Whether each row starts with a name that the header has no field for, as R writes tables.</summary>
    public bool? RowNames { get; init; }

    public string? Sheet { get; init; }

    /// <summary>dmy or mdy, for dates such as 01/02/2024.</summary>
    public string? DateOrder { get; init; }

    /// <summary>The first of the hundred years that a two-digit year can mean.</summary>
    public int? EarliestYear { get; init; }

    /// <summary>Codes for a missing value beyond the usual ones, such as -99.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    public IReadOnlyList<ColumnCodes> MissingIn { get; init; } = [];

    /// <summary>Columns whose numbers are codes that count as written, so that 250.0 is not 250.00.</summary>
    public IReadOnlyList<string> AsText { get; init; } = [];

    /// <summary>Writes what is set as properties of the open object, under the study file's keys.</summary>
    public void WriteProperties(Utf8JsonWriter writer)
    {
        Text("format", Format);
        Text("delimiter", Delimiter);
        Text("encoding", Encoding);
        Text("decimal", Decimal);
        Text("thousands", Thousands);
        if (HeaderLine is { } line)
            writer.WriteNumber("header_line", line);
        if (RowNames is { } rowNames)
            writer.WriteBoolean("row_names", rowNames);
        Text("sheet", Sheet);
        Text("date_order", DateOrder);
        if (EarliestYear is { } year)
            writer.WriteNumber("earliest_year", year);
        if (Missing.Count > 0)
            List("missing", Missing);
        if (AsText.Count > 0)
            List("as_text", AsText);
        if (MissingIn.Count == 0)
            return;

        writer.WriteStartObject("missing_in");
        foreach (var (column, codes) in MissingIn)
            List(column, codes);
        writer.WriteEndObject();

        void List(string key, IReadOnlyList<string> texts)
        {
            writer.WriteStartArray(key);
            foreach (var text in texts)
                writer.WriteStringValue(text);
            writer.WriteEndArray();
        }

        void Text(string key, string? value)
        {
            if (value is not null)
                writer.WriteString(key, value);
        }
    }

    /// <summary>Writes every setting, for a content key or an artifact.</summary>
    public void Write(BinaryWriter writer)
    {
        foreach (var text in new[] { Format, Delimiter, Encoding, Decimal, Thousands, Sheet, DateOrder })
            writer.Write(text ?? "");
        writer.Write(HeaderLine ?? 0);
        writer.Write(EarliestYear ?? 0);
        writer.Write(RowNames.HasValue);
        writer.Write(RowNames ?? false);
        List(Missing);
        List(AsText);
        List([.. MissingIn.Select(own => own.Column)]);
        foreach (var own in MissingIn)
            List(own.Codes);

        void List(IReadOnlyList<string> texts)
        {
            writer.Write(texts.Count);
            foreach (var text in texts)
                writer.Write(text);
        }
    }

    public static ReadOptions Read(BinaryReader reader)
    {
        return new ReadOptions
        {
            Format = Text(),
            Delimiter = Text(),
            Encoding = Text(),
            Decimal = Text(),
            Thousands = Text(),
            Sheet = Text(),
            DateOrder = Text(),
            HeaderLine = Number(),
            EarliestYear = Number(),
            RowNames = (reader.ReadBoolean(), reader.ReadBoolean()) is (true, var value) ? value : null,
            Missing = Codes(),
            AsText = Codes(),
            MissingIn = Array.ConvertAll(Codes(), column => new ColumnCodes(column, Codes())),
        };

        string? Text() => reader.ReadString() is { Length: > 0 } text ? text : null;

        int? Number() => reader.ReadInt32() is > 0 and var number ? number : null;

        string[] Codes()
        {
            var codes = new string[reader.ReadInt32()];
            for (var index = 0; index < codes.Length; index++)
                codes[index] = reader.ReadString();
            return codes;
        }
    }
}
