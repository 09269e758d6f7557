using System.Text;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Shares;
using CounterfactualDensity.Data.Tables;
using CounterfactualDensity.Data.Tests.Samples;
using static CounterfactualDensity.Data.Tests.AwkwardText;

namespace CounterfactualDensity.Data.Tests;

/// <summary>Shares of a file join into the table that reading it whole gives, or into none.</summary>
public sealed class ShareTests : IDisposable
{
    private const int Head = 2 << 20;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Ranges_of_awkward_text_never_give_another_table_or_accept_a_refused_one()
    {
        var joined = 0;
        var refused = 0;
        for (var seed = 0; seed < 60; seed++)
        {
            var text = RandomText(new Random(seed), ",,;\t"[seed % 4], isFaulty: seed % 3 == 0, padding: Head);
            File.WriteAllBytes(_folder["data"], text);
            var options = new ReadOptions
            {
                Missing = seed % 2 == 0 ? ["-99", "<0.5"] : [],
                Encoding = seed % 5 == 0 ? "windows-1252" : null,
            };
            var index = RandomRanges(text, new Random(seed));

            var whole = Whole(options, Header[1..]);
            var shared = Shared(index, options, Header[1..]);

            Assert.Equal(shared is null ? null : whole, shared);
            joined += shared is null ? 0 : 1;
            refused += whole is null ? 1 : 0;
        }

        Assert.InRange(joined, 25, 60);
        Assert.InRange(refused, 5, 30);
    }

    [Fact]
    public void A_cut_within_quotes_is_found_even_where_both_sides_look_like_rows()
    {
        var start = "a,b\n" + Reading.Repeat($"1,{new string('w', 1000)}\n", 2200) + "2,\"x\n";
        _folder.Write("data", start + "3,y\n4,z\"\n5,v\n");

        Assert.NotNull(Whole(new(), ["a"]));
        Assert.Null(Shared(Ranges(start.Length), new(), ["a"]));
    }

    [Theory]
    [InlineData("", "---,---\n", "")]
    [InlineData("\u00ef\u00bb\u00bf", "2,y\n", "utf-8")]
    [InlineData("Export\n\n", "2,\u00e9\n", "windows-1252")]
    [InlineData("", "\n\n", "utf-8")]
    public void What_is_special_at_the_start_of_a_file_is_not_at_that_of_a_share(
        string before,
        string after,
        string encoding
    )
    {
        var start = before + "a,b\n" + Reading.Repeat($"1,{new string('w', 1000)}\n", 2200);
        File.WriteAllBytes(_folder["data"], Encoding.Latin1.GetBytes(start + after));

        var shared = Shared(Ranges(start.Length), new(), ["a", "b"]);

        Assert.Equal(Whole(new(), ["a", "b"]), shared);
        Assert.Contains($"Encoding = {encoding}", shared);
    }

    [Fact]
    public void The_index_of_a_text_covers_it_in_whole_lines()
    {
        var text = Encoding.UTF8.GetBytes(
            "a,b\r\n" + string.Concat(Enumerable.Range(0, 3000).Select(row => $"{row},{new string('w', 1000)}\r\n"))
        );
        File.WriteAllBytes(_folder["data"], text);

        var index = ShareIndex.Of(_folder["data"], shareBytes: 200_000)!;

        Assert.Equal(5, index.Shares);
        Assert.Equal(
            [0, .. index.Ranges.Select(range => range.End)],
            [.. index.Ranges.Select(range => range.Start), text.Length]
        );
        Assert.All(index.Ranges, range => Assert.True(range.Matches(text.AsSpan((int)range.Start, range.Length))));
        Assert.All(index.Ranges[1..], range => Assert.Equal((byte)'\n', text[range.End - 1]));
        Assert.Equal(Whole(new(), ["a"]), Shared(index, new(), ["a"]));
        Assert.Null(ShareIndex.Of(_folder["data"]));
    }

    [Theory]
    [InlineData("text parts", 5)]
    [InlineData("Parquet parts", 5)]
    [InlineData("row groups", 8)]
    [InlineData("gzip", 1)]
    [InlineData("UTF-16", 1)]
    public void Other_data_is_shared_by_parts_or_row_groups_or_read_by_one(string form, int shares)
    {
        byte[] Text(int part) => Encoding.UTF8.GetBytes($"a,b\n{part},x\n,y{part}\n");

        byte[] Parquet(int part, int groups) =>
            new ParquetBytes().Add<int>("a", part, null).AddText("b", "x", $"y{part}").ToArray(groups);

        if (form.EndsWith("parts", StringComparison.Ordinal))
        {
            for (var part = 0; part < 5; part++)
            {
                Directory.CreateDirectory(_folder[$"data/site={part % 2}"]);
                File.WriteAllBytes(
                    _folder[$"data/site={part % 2}/{part}"],
                    form[0] == 'P' ? Parquet(part, 2) : Text(part)
                );
            }
        }
        else
        {
            File.WriteAllBytes(
                _folder["data"],
                form switch
                {
                    "gzip" => Cohort.Gzip(Text(1)),
                    "UTF-16" => Cohort.Marked(Encoding.Unicode, "a,b\n1,x\n"),
                    _ => Parquet(1, 5),
                }
            );
        }

        string[] names = Directory.Exists(_folder["data"]) ? ["a", "b", "site"] : ["a", "b"];
        var index = ShareIndex.Of(_folder["data"], shareBytes: 1)!;

        Assert.Equal(shares, index.Shares);
        Assert.Equal(Whole(new(), names) ?? "a table", Shared(index, new(), names));
    }

    private static TableRequest Request(string[] names)
    {
        ColumnRequest[] columns =
        [
            .. names.Select((name, index) => new ColumnRequest(name, ColumnReading.Category) { Group = index / 5 }),
        ];
        return new TableRequest(names, _ => columns, RowChoice.All);
    }

    private static string? Show(Func<Table> read)
    {
        try
        {
            using var table = read();
            var absences = table.Columns.Select(column => (column.Blanks, column.HasBlankedLimit));
            // The lists of codes print as their types.
            var detected = table.Detected with { Missing = [], AsText = [], MissingIn = [] };
            return string.Join('\n', Reading.Show(table), string.Join(' ', absences), detected);
        }
        catch (InputException)
        {
            return null;
        }
    }

    private ShareIndex RandomRanges(byte[] text, Random random)
    {
        int[] breaks = [.. Enumerable.Range(Head, text.Length - Head).Where(place => text[place - 1] == '\n')];
        return breaks is [] ? Ranges() : Ranges([.. random.GetItems(breaks, 4).Distinct().Order()]);
    }

    private ShareIndex Ranges(params int[] cuts)
    {
        int[] ends = [0, Head, .. cuts, (int)new FileInfo(_folder["data"]).Length];
        return new ShareIndex(
            cuts.Length + 1,
            [.. ends.Zip(ends[1..], (start, end) => new ByteRange(start, end - start, 0))]
        );
    }

    private string? Whole(ReadOptions options, string[] names) =>
        Show(() => TableReader.Read(_folder["data"], options, Request(names), default));

    private string? Shared(ShareIndex index, ReadOptions options, string[] names) =>
        Show(() =>
        {
            var pieces = new Pieces();
            var shares = Enumerable
                .Range(0, index.Shares)
                .Select(share =>
                    SharedTable.Split(
                        CopyOf(index, share),
                        index.Share(share),
                        options,
                        Request(names),
                        pieces,
                        default
                    )
                );
            return SharedTable.Join([.. shares], Request(names), pieces, default);
        });

    private string CopyOf(ShareIndex index, int share)
    {
        if (index.Ranges is [])
            return _folder["data"];
        var text = File.ReadAllBytes(_folder["data"]);
        var range = index.Ranges[1 + share];
        File.WriteAllBytes(_folder["share"], [.. text.AsSpan(0, Head), .. text.AsSpan((int)range.Start, range.Length)]);
        return _folder["share"];
    }

    private sealed class Pieces : IPieceStore
    {
        private readonly Dictionary<(int, int), byte[]> _pieces = [];

        public void Write(int share, int group, ReadOnlyMemory<byte> piece) =>
            _pieces.Add((share, group), piece.ToArray());

        public ArraySegment<byte> Read(int share, int group) => _pieces[(share, group)];

        public void Overlap(int count, Action<int> request) => Jobs.Each(count, 1, (_, index) => request(index));
    }
}
