using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Splines;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

public class DensityTests : Workbench
{
    [Fact]
    public void The_default_curves_are_log_splines_and_the_series_keeps_its_rows()
    {
        var analysis = Run(new Patients()).Analysis();

        Assert.Equal(
            [("0", ""), ("1", ""), ("1", "0")],
            analysis.Densities.Select(curve => (curve.Arm, curve.Reference))
        );
        Assert.All(analysis.Densities, curve => Assert.Equal("log-spline", curve.Model));
        Assert.Equal(ResultStatus.Ok, analysis.Row(Estimands.DensityFreedom, arm: "1").Status);
        foreach (var estimand in new[] { Estimands.Coefficient, Estimands.Risk, Estimands.Weight })
        {
            var rows = analysis.Estimates.Where(row => row.Estimand == estimand).ToArray();
            Assert.NotEmpty(rows);
            Assert.All(rows, row => Assert.StartsWith("series/cosine/l2/", row.Model));
        }

        // The treatment raises the outcome.
        Assert.Equal([false, true], analysis.Densities[2].Differs.Select(range => range.Higher).Distinct());
    }

    [Theory]
    [InlineData("series/cosine/l2/", "models: [series]")]
    [InlineData("series/cosine/l2/", "selection: one-se")]
    [InlineData("series/cosine/l2/", "density: projection")]
    [InlineData("log-spline", "models: [series]", "density: adaptive")]
    public void Stating_models_or_their_selection_asks_for_the_projection(string model, params string[] keys) =>
        Assert.All(Run(new Patients(), keys).Analysis().Densities, curve => Assert.StartsWith(model, curve.Model));

    [Fact]
    public void The_library_gives_the_same_curve()
    {
        var patients = new Patients();
        var curve = Run(patients, "covariates: [x1]").Analysis().Densities[1];
        var fit = CounterfactualFit.Run([patients.X], patients.A, patients.Y);

        foreach (var (point, y) in curve.Y.Index())
        {
            var density = fit.Density(1, y);
            Assert.Equal(curve.Density[point], density.Value, 1e-9);
            Assert.Equal(curve.Lower[point], density.Lower, 1e-9);
            Assert.Equal(curve.Upper[point], density.Upper, 1e-9);
        }
    }

    [Theory]
    [InlineData(true, "models: {sizes: 4}", Misfit.FitsWorse)]
    [InlineData(false, "models: {sizes: 1-2}", Misfit.LargestSize)]
    [InlineData(false, "models: {sizes: 4}", "")]
    [InlineData(false, "models: {sizes: 1-15}", "")]
    [InlineData(true, "name: defaults", "")]
    public void A_stated_model_that_may_have_the_wrong_shape_is_cautioned(bool hasPeak, string key, string caution)
    {
        var random = new RandomStream(1, "peak");
        var patients = new Patients(2000).With("y", _ => !hasPeak ? random.NextUniform() + random.NextUniform()
            : random.NextUniform() < 0.3 ? 0.1 * random.NextNormal()
            : random.NextNormal());

        Assert.Equal(caution, Run(patients, key).Row(Estimands.Coefficient, "1", "1").Note);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    [InlineData(20)]
    public void A_histogram_counts_the_arms_rows_but_never_a_small_number_of_them(int minimumCell)
    {
        var patients = new Patients(900);
        var histogram = Run(patients, $"minimum_cell: {minimumCell}").Analysis().Histograms[1];
        var step = Math.Max(minimumCell, 1);
        var counts = histogram
            .Edges.Zip(histogram.Edges[1..], (low, high) =>
                patients.Y.Where((y, row) => patients.A[row] == 1 && y >= low && y <= high).Count()
            )
            .ToArray();
        var rounded = Array.ConvertAll(counts, count => step * Math.Round((double)count / step));

        Assert.InRange(counts.Length, 8, 32);
        Assert.InRange(counts.Min(), step, int.MaxValue);
        Assert.Equal(rounded.Select(count => count / rounded.Sum()), histogram.Shares);
    }

    [Fact]
    public void A_range_far_wider_than_the_data_leaves_the_curve_as_it_was()
    {
        var usual = Run(new Patients()).Analysis().Densities[0].Density.Max();
        var wide = Run(new Patients(), "outcomes: [{column: y, range: [-1000, 5000]}]").Analysis().Densities[0];

        Assert.InRange(wide.Density.Max() / usual, 0.8, 1.25);
    }

    [Fact]
    public void A_curve_through_a_few_rows_is_withheld()
    {
        var patients = new Patients();
        var few = Enumerable.Range(0, 600).Where(row => patients.A[row] == 0).Take(3).ToArray();
        var analysis = Run(patients.With("y", row => patients.A[row] == 1 || few.Contains(row) ? patients.Y[row] : 0))
            .Analysis();

        Assert.Equal(ResultStatus.Suppressed, analysis.Row(Estimands.DensityFreedom, arm: "0").Status);
        Assert.Equal("1", Assert.Single(analysis.Densities).Arm);
    }

    [Fact]
    public void A_histograms_area_does_not_give_away_a_small_point_mass()
    {
        var patients = new Patients();
        var rare = Enumerable.Range(0, 600).Where(row => patients.A[row] == 1).Take(3).ToArray();
        patients.With("y", row => rare.Contains(row) || (patients.A[row] == 0 && row % 2 == 0) ? 0 : patients.Y[row]);
        var histograms = Run(patients).Analysis().Histograms;

        Assert.InRange(histograms[0].Shares.Sum(), 0.4, 0.6);
        Assert.Equal(1, histograms[1].Shares.Sum(), 1e-12);
    }
}
