using System.Globalization;
using System.Text;
using CounterfactualDensity.Data.Tests.Samples;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Tests;

/// <summary>Seeded random tables, written in random dialects, must read back equal.</summary>
public sealed class RoundTripTests
{
    private static readonly string[] Delimiters = [",", ";", "\t", "|", " ", "   "];
    private static readonly string[] Endings = ["\n", "\r\n", "\r"];
    private static readonly string[] Blanks = ["NA", ".", "NaN", "NULL", "#N/A", ""];
    private static readonly string[] Words =
    [
        "yes",
        "x, y",
        "x;y",
        "x|y",
        "x\ty",
        "two words",
        "say \"hi\"",
        "\"",
        "line\nbreak",
        "é€",
        "=1+1",
        "back\\slash",
    ];

    [Fact]
    public void Small_tables_read_back_equal()
    {
        for (var seed = 0; seed < 600; seed++)
            RoundTrip(seed, rows: 1 + seed % 40);
    }

    [Fact]
    public void Tables_that_cross_the_window_and_spill_read_back_equal()
    {
        for (var seed = 1000; seed < 1003; seed++)
            RoundTrip(seed, rows: 40_000);
    }

    [Fact]
    public void The_fast_number_parser_agrees_with_the_runtime()
    {
        var random = new Random(3);
        for (var trial = 0; trial < 100_000; trial++)
        {
            var digits = new string(random.GetItems<char>("0123456789", random.Next(1, 22)));
            var text =
                (trial % 2 == 0 ? "-" : "") + digits.Insert(random.Next(digits.Length + 1), trial % 5 == 0 ? "" : ".");
            var expected = double.Parse(text, CultureInfo.InvariantCulture);
            Assert.Equal(expected, NumberParser.Value(Encoding.UTF8.GetBytes(text), '.'));
            Assert.Equal(expected, NumberParser.Value(Encoding.UTF8.GetBytes(text.Replace('.', ',')), ','));
        }
    }

    private static void RoundTrip(int seed, int rows)
    {
        var random = new Random(seed);
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
        var delimiter = Pick(Delimiters);
        var ending = Pick(Endings);
        var blank = delimiter[0] == ' ' ? Pick(Blanks[..^1]) : Pick(Blanks);
        var mark = Pick(".", ",");
        var format = new NumberFormatInfo
        {
            NumberDecimalSeparator = mark,
            NumberGroupSeparator = Pick("", " ", "'", mark == "." ? "," : "."),
        };
        var quotesAll = random.Next(4) == 0;
        var kinds = Enumerable.Range(0, random.Next(2, 8)).Select(column => column == 0 ? 0 : random.Next(3)).ToArray();
        var names = kinds
            .Select((_, column) => Pick("v", "größe ", "x;") + column.ToString(CultureInfo.InvariantCulture))
            .ToArray();

        var text = new StringBuilder(
            Pick("", "", "Extract of 2024, final" + ending, ending + "# note" + ending + ending)
        );
        void Line(IEnumerable<string> cells) =>
            text.AppendJoin(
                    delimiter,
                    cells.Select(cell =>
                        quotesAll && !cell.Contains('"') ? $"\"{cell}\"" : Cohort.Field(cell, delimiter)
                    )
                )
                .Append(ending)
                .Append(random.Next(20) == 0 ? ending : "");
        Line(names);
        var expected = kinds.Select(_ => new List<string>()).ToArray();
        for (var row = 0; row < rows; row++)
        {
            var cells = kinds
                .Select((kind, column) => column > 0 && random.Next(8) == 0 ? (blank, "_") : Cell(kind, random, format))
                .ToList();
            Line(cells.Select(cell => cell.Item1));
            for (var column = 0; column < kinds.Length; column++)
                expected[column].Add(cells[column].Item2);
        }

        var bytes = Pick<Func<string, byte[]>>(
            Cohort.Utf8,
            all => Cohort.Marked(Encoding.UTF8, all),
            all => Cohort.Marked(Encoding.Unicode, all),
            CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetBytes
        )(text.ToString());
        var shown = Reading.Show(random.Next(3) == 0 ? Cohort.Gzip(bytes) : bytes, string.Join(',', names));
        Assert.True(
            string.Join(" | ", expected.Select(column => string.Join(' ', column))) == shown,
            $"Seed {seed} read back differently."
        );
    }

    /// <summary>A number, a word or a date: as written, and as it must be read.</summary>
    private static (string, string) Cell(int kind, Random random, NumberFormatInfo format)
    {
        var whole = random.Next(-20_000, 20_000);
        var number = whole * random.Next(1, 9000) / 100.0;
        var word = Words[random.Next(Words.Length)];
        return kind switch
        {
            0 => (number.ToString("N2", format), number.ToString(CultureInfo.InvariantCulture)),
            1 => (word, word),
            _ => (
                DateTime
                    .UnixEpoch.AddDays(whole)
                    .ToString(whole % 2 == 0 ? "yyyy-MM-dd" : "d MMM yyyy", CultureInfo.InvariantCulture),
                whole.ToString(CultureInfo.InvariantCulture)
            ),
        };
    }
}
