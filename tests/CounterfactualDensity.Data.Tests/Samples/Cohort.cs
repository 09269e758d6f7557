using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace CounterfactualDensity.Data.Tests.Samples;

/// <summary>One small table, saved in each of the ways that must read alike. It declares -99 missing.</summary>
internal static class Cohort
{
    public static readonly string[] Header = ["arm", "cost", "age", "région", "entered", "smoker"];

    private static readonly string[] Regions = ["Nord, Øst", "Süd", "the \"West\""];

    private static readonly Person[] People =
    [
        .. Enumerable
            .Range(0, 60)
            .Select(row => new Person(
                row % 2,
                (row * 7919 % 4000 * 100 + row * 37 % 100) / 100.0,
                row % 11 == 3 ? null : 30 + row * 13 % 41,
                Regions[row % 3],
                new DateTime(2019, 1, 2).AddDays(row * 53 % 700),
                row % 5 == 0
            )),
    ];

    public static IReadOnlyDictionary<string, Func<byte[]>> Forms { get; } =
        new Dictionary<string, Func<byte[]>>
        {
            ["clean"] = () => Utf8(Text()),
            ["semicolons and decimal commas"] = () => Utf8(Text(";", cost => Number(cost).Replace('.', ','))),
            ["quoted decimal commas"] = () => Utf8(Text(",", cost => Number(cost).Replace('.', ','))),
            ["tabs"] = () => Utf8(Text("\t")),
            ["pipes"] = () => Utf8(Text("|")),
            ["runs of spaces"] = () => Utf8(Text("   ", missing: "NA")),
            ["a space after each comma"] = () => Utf8(Text(", ")),
            ["thousands commas"] = () => Utf8(Text(number: cost => Number(cost, "N2"))),
            ["thousands points"] = () =>
                Utf8(Text(";", cost => Number(cost, "N2").Replace(',', '_').Replace('.', ',').Replace('_', '.'))),
            ["thousands no-break spaces"] = () =>
                Utf8(Text(";", cost => Number(cost, "N2").Replace(',', '\u00A0').Replace('.', ','))),
            ["thousands apostrophes"] = () => Utf8(Text(";", cost => Number(cost, "N2").Replace(',', '\''))),
            ["currency"] = () => Utf8(Text(number: cost => "$" + Number(cost, "N2"))),
            ["exponents"] = () => Utf8(Text(number: cost => Number(cost, "E6"))),
            ["a byte-order mark"] = () => Marked(Encoding.UTF8, Text()),
            ["UTF-16"] = () => Marked(Encoding.Unicode, Text("\t")),
            ["big-endian UTF-16"] = () => Marked(Encoding.BigEndianUnicode, Text()),
            ["UTF-16 without a mark"] = () => Encoding.Unicode.GetBytes(Text()),
            ["Windows-1252"] = () => Encoding.Latin1.GetBytes(Text()),
            ["CR LF"] = () => Utf8(Text().ReplaceLineEndings("\r\n")),
            ["CR"] = () => Utf8(Text().ReplaceLineEndings("\r")),
            ["no last line break"] = () => Utf8(Text().TrimEnd()),
            ["blank rows"] = () => Utf8("\n" + Text().Replace("\n", "\n\n,,,,,\n", StringComparison.Ordinal)),
            ["title rows"] = () =>
                Utf8("Registry extract: cost by arm, all sites\nExported,2024-05-01,,,,\n\n" + Text()),
            ["sep="] = () => Utf8("sep=;\r\n" + Text(";")),
            ["trailing delimiters"] = () => Utf8(Text().Replace("\n", ",\n", StringComparison.Ordinal)),
            ["an unused column with line breaks"] = () =>
                Utf8(
                    EachLine(Text(), (line, index) => line + (index == 0 ? ",note" : ",\"one\r\ntwo, \"\"three\"\"\""))
                ),
            ["unused columns of one name"] = () => Utf8(EachLine(Text(), (line, _) => "x,x," + line)),
            ["R's row names"] = () =>
                Utf8(
                    EachLine(Text(" ", missing: "NA"), (line, index) =>
                        index == 0
                            ? "\"arm\"" + line[3..]
                            : $"\"{index}\" {line.Replace("\"\"West\"\"", "\\\"West\\\"", StringComparison.Ordinal)}"
                    )
                ),
            ["a database's rule and count"] = () =>
                Utf8(
                    EachLine(Text(" | "), (line, index) => index == 0 ? line + "\n----+----+----" : line)
                        + "(60 rows)\n"
                ),
            ["names in capitals and spaces"] = () =>
                Utf8(
                    EachLine(Text(), (line, index) =>
                        index == 0 ? line.ToUpperInvariant().Replace(",", " , ", StringComparison.Ordinal) : line
                    )
                ),
            ["levels in several cases"] = () =>
                Utf8(
                    EachLine(Text(), (line, index) =>
                        index % 4 == 0 ? line.Replace("Süd", "SÜD", StringComparison.Ordinal) : line
                    )
                ),
            ["levels as decimals"] = () =>
                Utf8(EachLine(Text(), (line, index) => index % 3 == 1 ? line.Insert(1, ".0") : line)),
            ["missing as NA"] = () => Utf8(Text(missing: "NA")),
            ["missing as a point"] = () => Utf8(Text(missing: ".")),
            ["missing as NaN"] = () => Utf8(Text(missing: "NaN")),
            ["missing as NULL"] = () => Utf8(Text(missing: "NULL")),
            ["missing as #N/A"] = () => Utf8(Text(missing: "#N/A")),
            ["missing as a declared code"] = () => Utf8(Text(missing: "-99.0")),
            ["dates with the day first"] = () => Utf8(Text(date: "dd.MM.yyyy")),
            ["dates with the month first"] = () => Utf8(Text(date: "M/d/yyyy")),
            ["dates from SAS"] = () => Utf8(Text(date: "ddMMMyyyy")),
            ["gzip"] = () => Gzip(Utf8(Text())),
            ["gzip in two members"] = () => [.. Gzip(Utf8(Text()[..500])), .. Gzip(Utf8(Text()[500..]))],
            ["gzipped UTF-16"] = () => Gzip(Marked(Encoding.Unicode, Text())),
            ["xlsx"] = () =>
                Workbook.Of(
                    (
                        "Notes",
                        [
                            ["Read me"],
                        ]
                    ),
                    (
                        "Data",
                        [
                            ["Registry extract"],
                            [],
                            Header,
                            .. People.Select(Cells),
                        ]
                    )
                ),
            ["Parquet"] = () =>
                new ParquetBytes()
                    .Add<int>("arm", [.. People.Select(person => person.Arm)])
                    .Add<double>("cost", [.. People.Select(person => person.Cost)])
                    .Add<long>("age", [.. People.Select(person => person.Age)])
                    .AddText("région", [.. People.Select(person => person.Region)])
                    .Add<DateTime>("entered", [.. People.Select(person => person.Entered)])
                    .Add<bool>("smoker", [.. People.Select(person => person.Smokes)])
                    .ToArray(),
        };

    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    public static byte[] Marked(Encoding encoding, string text) =>
        [.. encoding.GetPreamble(), .. encoding.GetBytes(text)];

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal, leaveOpen: true))
            gzip.Write(bytes);
        return packed.ToArray();
    }

    /// <summary>Quotes a field that needs it under this delimiter.</summary>
    public static string Field(string text, string delimiter) =>
        text.AsSpan().ContainsAny("\"\r\n" + (delimiter.Trim(' ') is { Length: > 0 } mark ? mark : " \t"))
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;

    private static string Text(
        string delimiter = ",",
        Func<double, string>? number = null,
        string missing = "",
        string date = "yyyy-MM-dd"
    )
    {
        var rows = People.Select(person =>
            new[]
            {
                Number(person.Arm),
                number?.Invoke(person.Cost) ?? Number(person.Cost),
                person.Age is { } age ? Number(age) : missing,
                person.Region,
                person.Entered.ToString(date, CultureInfo.InvariantCulture),
                person.Smokes ? "TRUE" : "FALSE",
            }
        );
        return string.Concat(
            rows.Prepend(Header)
                .Select(row => string.Join(delimiter, row.Select(cell => Field(cell, delimiter))) + "\n")
        );
    }

    private static object?[] Cells(Person person) =>
        [person.Arm, person.Cost, (object?)person.Age ?? "#N/A", person.Region, person.Entered, person.Smokes];

    private static string Number(double value, string? format = null) =>
        value.ToString(format, CultureInfo.InvariantCulture);

    private static string EachLine(string text, Func<string, int, string> change) =>
        string.Join('\n', text.TrimEnd('\n').Split('\n').Select(change)) + "\n";

    private sealed record Person(int Arm, double Cost, int? Age, string Region, DateTime Entered, bool Smokes);
}
