using CounterfactualDensity.Influence;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Tests.Influence;

public class BalanceAccumulatorTests
{
    private const int Rows = 1200;
    private const int Block = 500;

    private readonly RandomStream _random = new(1, "balance");

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    public void The_sums_by_listed_cells_are_those_of_every_term_in_every_row(int unitRows)
    {
        BinnedColumn[] columns =
        [
            Binning.OfNumbers(Draw(() => _random.NextUniform() < 0.05 ? 1 : 0)),
            Binning.OfNumbers(Draw(_random.NextNormal)),
            Binning.OfNumbers(Draw(() => _random.NextUniform() < 0.9 ? double.NaN : _random.NextNormal())),
            Binning.OfCategories(Draw(() => _random.NextUniform() < 0.85 ? 0 : _random.NextIndex(4)), 4),
            Binning.OfCategories(Draw(() => _random.NextIndex(300)), 300),
        ];
        var arm = Array.ConvertAll(Draw(() => _random.NextIndex(2)), own => (byte)own);
        var weight = Draw(() => 0.5 + _random.NextUniform());
        var population = Draw(_random.NextUniform);
        var inverse = Draw(() => 1 + 3 * _random.NextUniform());
        var units = Gather.All(Rows).Chunk(unitRows).ToList();

        var rows = new RowSet(columns, arm, 2, null, null);
        var listed = new BalanceRows(columns);
        var sums = new DiagnosticSums(2, listed.Terms, unitRows > 1);
        var balance = new BalanceAccumulator(sums, listed);
        foreach (var unit in units)
        {
            foreach (var row in unit)
            {
                if (row % Block == 0)
                    listed.Load(rows.Slice(row..Math.Min(row + Block, Rows)));
                balance.Add(row % Block, arm[row], weight[row], population[row]);
                balance.AddInverse(row % Block, arm[row], inverse[row]);
                sums[arm[row], ArmSum.Weight] += weight[row];
                sums[arm[row], ArmSum.Inverse] += inverse[row];
            }

            foreach (var own in new[] { 0, 1 })
            {
                var total = unit.Where(row => arm[row] == own).Sum(row => inverse[row]);
                sums[own, ArmSum.SquaredUnitInverse] += total * total;
                balance.CloseUnit(own, total);
            }
        }

        balance.Finish();

        Assert.Equal(1 + 1 + 2 + 4 + 12, listed.Terms.Length);
        foreach (var (index, term) in listed.Terms.Index())
        {
            var column = columns[term.Covariate];
            var z = Array.ConvertAll(column.AllCodes(), code => term.ValueAt(column.Bins, code));
            double Over(int[] some, Func<int, double> value) => some.Where(row => arm[row] == 1).Sum(value);
            double All(Func<int, double> value) => Over(Gather.All(Rows), value);
            double Unit(int[] unit) => Over(unit, row => inverse[row] * z[row]);
            void Check(TermSum sum, double expected) => Assert.Equal(expected, sums.Of(1, sum)[index], 1e-7);

            Check(TermSum.Plain, All(row => weight[row] * z[row]));
            Check(TermSum.Squared, All(row => weight[row] * z[row] * z[row]));
            Check(TermSum.Tilted, All(row => (population[row] - weight[row]) * z[row]));
            Check(TermSum.SquaredTilted, All(row => (population[row] - weight[row]) * z[row] * z[row]));
            Check(TermSum.Weighted, units.Sum(Unit));
            Check(TermSum.SquaredWeighted, units.Sum(unit => Unit(unit) * Unit(unit)));
            Check(TermSum.Crossed, units.Sum(unit => Unit(unit) * Over(unit, row => inverse[row])));
        }
    }

    private static double[] Draw(Func<double> value) => [.. Enumerable.Range(0, Rows).Select(_ => value())];
}
