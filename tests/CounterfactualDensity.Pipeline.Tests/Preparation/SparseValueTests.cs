using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Values;
using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Tests.Preparation;

/// <summary>A column that lists only its unusual rows gives the same bytes as its twin, which lists all.</summary>
public sealed class SparseValueTests
{
    private const int Arms = 3;
    private const int Levels = 400;

    [Theory]
    [InlineData(0, false)]
    [InlineData(2, false)]
    [InlineData(0.1, false)]
    [InlineData(999, false)]
    [InlineData(double.NaN, false)]
    [InlineData(0, true)]
    [InlineData(7, true)]
    [InlineData(double.NaN, true)]
    public void Bins_tallies_summaries_and_checks_are_the_same(double usual, bool isCategory)
    {
        for (var seed = 0; seed < 36; seed++)
        {
            var random = new Random(seed);
            var rows = seed < 3 ? 90_000 : random.Next(60, 6000);
            var values = RandomValues(random, rows, usual, isCategory, kinds: new[] { 1, 5, Levels }[seed % 3]);
            var arm = random.GetItems<byte>([0, 1, 2], rows);
            var weights = seed % 2 == 0 ? null : Array.ConvertAll(arm, _ => random.NextDouble());
            var cluster = seed % 4 < 2 ? null : Array.ConvertAll(Gather.All(rows), row => row / 40);

            Assert.Equal(
                Prepared(new ColumnValues(values), isCategory, arm, weights, cluster),
                Prepared(Sparse(values, usual), isCategory, arm, weights, cluster)
            );
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(double.NaN)]
    public void A_rare_flag_is_found_to_be_the_outcome_as_in_its_dense_form(double usual)
    {
        var random = new Random(1);
        var y = Array.ConvertAll(new double[12_000], _ => random.Next(10) == 0 ? 1.0 + random.Next(3) : 0);
        var values = Array.ConvertAll(y, own => own == 0 ? usual : own);
        values[Array.IndexOf(y, 1)] = 2;
        y[5] = double.NaN;
        var copy = new OutcomeCopy(y, null);
        var binned = Assert.IsType<SparseColumn>(Binning.OfNumbers(Sparse(values, usual)));

        Assert.NotNull(copy.Check(binned, "x"));
        Assert.Equal(copy.Check(binned.Dense(), "x"), copy.Check(binned, "x"));
    }

    [Fact]
    public void Copies_of_rows_are_counted_alike_in_either_form_and_any_order()
    {
        const int Rows = 4000;
        var random = new Random(1);
        var person = Array.ConvertAll(Gather.All(Rows), row => row / 2);
        random.Shuffle(person);
        double[] Twice(Func<double> draw) => Gather.Rows(Array.ConvertAll(person, _ => draw()), person);

        var y = Twice(() => random.Next(15));
        var fine = Twice(random.NextDouble);
        var flag = Array.ConvertAll(y, _ => random.Next(4) == 0 ? 1.0 : 0);
        var dense = new RowCopies(Rows);
        dense.AddOutcome(0, y);
        dense.AddNumber(1, fine);
        dense.AddCategory(2, new ColumnValues(flag));
        var sparse = new RowCopies(Rows);
        sparse.AddCategory(2, Sparse(flag, 0));
        sparse.AddNumber(1, fine);
        sparse.AddOutcome(0, y);

        // Of the pairs, 5 in 8 agree in the flag too.
        Assert.StartsWith("About 30% of the rows", dense.Notice()!.Text);
        Assert.Equal(dense.Notice(), sparse.Notice());
    }

    private static double[] RandomValues(Random random, int rows, double usual, bool isCategory, int kinds)
    {
        var share = new[] { 0, 0.002, 0.05, 0.19, 0.24 }[random.Next(5)];
        var blanks = random.Next(2) * 0.2;
        double Unusual() =>
            random.NextDouble() < blanks ? double.NaN
            : isCategory ? random.Next(kinds)
            : kinds < Levels ? 1 - random.Next(kinds)
            : 3 * Math.Tan(3 * random.NextDouble());

        return Array.ConvertAll(new double[rows], _ => random.NextDouble() < share ? Unusual() : usual);
    }

    private static ColumnValues Sparse(double[] values, double usual)
    {
        var rows = Gather.Where(values.Length, row => !values[row].Equals(usual));
        return new ColumnValues(values.Length, usual, rows, Gather.Rows(values, rows));
    }

    private static byte[] Prepared(ColumnValues values, bool isCategory, byte[] arm, double[]? weights, int[]? cluster)
    {
        var type = isCategory ? ColumnType.Category : ColumnType.Number;
        string[] levels = [.. Enumerable.Range(0, Levels).Select(level => $"level {level}")];
        int[] armRows = [.. Enumerable.Range(0, Arms).Select(own => arm.AsSpan().Count((byte)own))];
        var binned = isCategory ? Binning.OfCategories(values, Levels) : Binning.OfNumbers(values);
        return Binary.Encode(writer =>
        {
            binned.Write(writer);
            new CovariateTally(values, binned, arm, armRows, weights).Describe(type, levels).Write(writer);
            new ColumnSurvey(arm, Arms, 1).Summarise("x", type, levels, values).Write(writer);
            writer.WriteArray(SuspectCodes.In(values.Abridged(SuspectCodes.FewestRows)));
            if (isCategory)
                writer.Write(UnseenLevels.Check(values, Levels, cluster, 2, "x")?.Value ?? 0);
        });
    }
}
