using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Tests.Learners;

/// <summary>Sparse columns against plain arrays of codes.</summary>
public class SparseColumnTests
{
    private const int Rows = 3000;

    private readonly RandomStream _random = new(1, "sparse");

    [Theory]
    [InlineData("flag")]
    [InlineData("mostly blank")]
    [InlineData("many levels")]
    [InlineData("mostly single levels")]
    public void Taking_slicing_joining_and_storing_keep_every_code(string kind)
    {
        var column = Assert.IsType<SparseColumn>(Column(kind));
        var codes = column.AllCodes();
        var rising = Gather.Where(Rows - 100, _ => _random.NextUniform() < 0.3);
        int[] unordered = [.. Enumerable.Range(0, 500).Select(_ => _random.NextIndex(Rows))];

        Assert.All([rising, unordered, []], rows =>
            Assert.Equal(Gather.Rows(codes, rows), column.Take(new RowSelection(rows)).AllCodes())
        );
        Assert.Equal(codes[700..1900], column.Slice(700..1900).AllCodes());
        Assert.Equal(codes, BinnedColumn.Join([column.Slice(..5), column.Slice(5..5), column.Slice(5..)]).AllCodes());
        Assert.Equal(codes, Cohort.RoundTrip(column.Write, BinnedColumn.Read).AllCodes());
        Assert.Equal(codes.Select(code => Math.Min(code, 254)), column.Dense().AllCodes());
    }

    [Fact]
    public void A_rare_code_costs_by_its_rows() =>
        Assert.InRange(
            Cohort
                .Bytes(
                    Binning.OfNumbers([.. Enumerable.Range(0, 100_000).Select(row => row % 1000 == 0 ? 1.0 : 0)]).Write
                )
                .Length,
            800,
            900
        );

    [Fact]
    public void The_additive_fit_is_the_same_on_sparse_and_dense_columns()
    {
        BinnedColumn[] sparse =
        [
            .. Enumerable.Range(0, 30).Select(index => Column(index % 5 == 0 ? "mostly blank" : "flag")),
        ];
        var rows = new RowSet(sparse, new byte[Rows], 1, null, null);
        var codes = Array.ConvertAll(sparse, column => column.AllCodes());
        float[] target =
        [
            .. Gather.All(Rows).Select(row => (float)(0.3 * codes.Count(own => own[row] >= 2) + _random.NextNormal())),
        ];

        float[] Fit(RowSet own)
        {
            var sample = Sample.Of(own, target);
            return new AdditiveFit(sample, Predictor.TermsOf(sample), Loss.Squared).Run().Predict(own);
        }

        var fitted = Fit(rows);
        Assert.Equal(Fit(rows.Dense(Gather.All(30))), fitted, (dense, own) => Math.Abs(dense - own) < 1e-3);
        Assert.InRange(fitted.Max() - fitted.Min(), 1, 5);
    }

    private BinnedColumn Column(string kind)
    {
        double[] Draw(Func<int, double> value) => [.. Enumerable.Range(0, Rows).Select(value)];
        return kind switch
        {
            "flag" => Binning.OfNumbers(Draw(_ => _random.NextUniform() < 0.05 ? 1 : 0)),
            "mostly blank" => Binning.OfNumbers(
                Draw(_ => _random.NextUniform() < 0.9 ? double.NaN : _random.NextNormal())
            ),
            "many levels" => Binning.OfCategories(Draw(_ => _random.NextIndex(400)), 400),
            _ => Binning.OfCategories(Draw(row => row < 900 ? row / 3 : row), Rows),
        };
    }
}
