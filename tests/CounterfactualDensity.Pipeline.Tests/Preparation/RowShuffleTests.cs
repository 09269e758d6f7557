using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Preparation;

namespace CounterfactualDensity.Pipeline.Tests.Preparation;

public sealed class RowShuffleTests
{
    [Theory]
    [InlineData(5, 1)]
    [InlineData(65_536, 65_536)]
    [InlineData(150_000, 100_001)]
    public void It_gives_what_picking_each_row_gives(int tableRows, int rows)
    {
        var random = new Random(1);
        var source = Gather.All(tableRows);
        random.Shuffle(source);
        var values = Array.ConvertAll(source, _ => random.NextDouble());
        var expected = Gather.Rows(values, source.AsSpan(0, rows));
        var picked = new double[rows];

        new RowShuffle(source[..rows], tableRows).Apply(values, picked);

        Assert.Equal(expected, picked);
    }
}
