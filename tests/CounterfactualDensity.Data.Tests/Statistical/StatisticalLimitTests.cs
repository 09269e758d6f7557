using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Formats.Statistical;
using static CounterfactualDensity.Data.Tests.Reading;

namespace CounterfactualDensity.Data.Tests.Statistical;

public sealed class StatisticalLimitTests
{
    [Theory]
    [InlineData("118-big.dta", "<K>", "<K>\u007F", "more than 20,000 columns")]
    [InlineData("5.xpt", "!0000000004", "!0000020001", "more than 20,000 columns")]
    [InlineData("118-big.dta", "<N>", "<N>\u007F", "cut short")]
    [InlineData("32-char-big.sas7bdat", "\0\0\u0001<\0\0\0(", "\u007F", "rows longer than 16 MB")]
    public void A_size_is_checked_before_it_is_used(string name, string old, string replacement, string problem) =>
        Assert.Contains(problem, Refusal(WrittenFiles.Edited(name, old, replacement), "dose"));

    [Fact]
    public void A_small_file_cannot_fill_the_disk_or_the_memory()
    {
        using var table = new RawTable("data", new ReadOptions(), wanted: null);
        var sink = new CellSink(table, fileBytes: 1000, CancellationToken.None);
        sink.SetEncoding(declared: null);
        var column = sink.SetHeader(["note"])[0];
        var text = new byte[DataLimits.FieldBytes];
        Array.Fill(text, (byte)'x');

        Assert.Contains("more than 250 times", Repeated(() => sink.AddText(column, text), 101));
        Assert.Contains("more than 256 MB", Repeated(() => sink.Hold(1 << 20), 257));
    }

    private static string Repeated(Action action, int times) =>
        Assert
            .Throws<InputException>(() =>
            {
                for (var time = 0; time < times; time++)
                    action();
            })
            .Message;
}
