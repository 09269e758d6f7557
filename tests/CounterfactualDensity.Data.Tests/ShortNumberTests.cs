using System.Runtime.Intrinsics;
using System.Text;
using System.Text.RegularExpressions;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Tests;

public sealed class ShortNumberTests
{
    [Theory]
    [InlineData('.')]
    [InlineData(',')]
    public void It_reads_plain_numbers_as_the_parser_does_and_nothing_else(char mark)
    {
        var random = new Random(1);
        var plain = new Regex($"^-?[0-9]+([{mark}][0-9]+)?$");
        for (var trial = 0; trial < 100_000; trial++)
        {
            var bytes = random.GetItems("00001234567890123456789012345.,-e/:"u8, Vector128<byte>.Count);
            var text = bytes.AsSpan(0, random.Next(1, ShortNumber.MostBytes + 1));

            var number = new ShortNumber(Vector128.Create(bytes), text.Length, Vector128.Create((byte)mark));

            Assert.Equal(plain.IsMatch(Encoding.ASCII.GetString(text)), number.IsValid);
            if (!number.IsValid)
                continue;
            var shape = NumberParser.Shape(text, FormattedNumber.AnySeparator, out _, out _);
            Assert.Equal(shape != NumberShape.Whole, number.HasMark);
            Assert.Equal(shape is NumberShape.EitherWithPoint or NumberShape.EitherWithComma, number.MayBeGrouped);
            Assert.Equal(text[^1] == '0', number.EndsInZero);
            Assert.Equal(
                BitConverter.DoubleToInt64Bits(NumberParser.Value(text, mark)),
                BitConverter.DoubleToInt64Bits(number.Value)
            );
        }
    }

    [Theory]
    [InlineData(FormattedNumber.AnySeparator)]
    [InlineData(',')]
    [InlineData('.')]
    public void A_profile_counts_each_shape_as_the_parser_finds_it(char thousands)
    {
        string[] all = ["0", "-12", "1.5", "1.234", "-12.340", "0.123", "1234.567", "1,5", "1,234", "$3", "x", "1e3"];
        var random = new Random(2);
        for (var trial = 0; trial < 300; trial++)
        {
            var texts = random.GetItems(random.GetItems(all, 4), 40);
            var cells = new CellStore(spill: null, blockBytes: 0);
            Array.ForEach(texts, text => cells.AddText(Encoding.UTF8.GetBytes(text)));
            var shapes = texts.Select(text =>
                NumberParser.Shape(Encoding.UTF8.GetBytes(text), thousands, out _, out _)
            );

            var profile = ColumnProfile.Of(cells, thousands, new MissingCodes([]));

            foreach (var same in shapes.Index().GroupBy(cell => cell.Item, cell => cell.Index))
            {
                var tally = same.Key == NumberShape.NotANumber ? profile.Words : profile[same.Key];
                Assert.Equal((same.Count(), same.First()), (tally.Count, tally.FirstRow));
            }

            var numbers = texts.Where((_, row) => shapes.ElementAt(row) != NumberShape.NotANumber).ToList();
            Assert.Equal(numbers.Count, profile.Numbers.Count);
            Assert.Equal(numbers.Count(text => text[0] == '$' != (numbers[0][0] == '$')), profile.OtherUnit.Count);
            Assert.Equal(thousands != ',' && texts.Contains("-12.340"), profile.HasPaddedEither);
        }
    }
}
