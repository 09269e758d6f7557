using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

/// <summary>
/// The library, on which the validation study runs, against the task graph. They must train on the same rows with the
/// same seeds: any other choice moves an estimate by a good part of its standard error.
/// </summary>
public class OneCrossFitTests : Workbench
{
    [Theory]
    [InlineData(900, false, false, false)]
    [InlineData(900, true, false, false)]
    [InlineData(900, false, true, false)]
    [InlineData(900, false, false, true)]
    [InlineData(900, true, true, true)]
    [InlineData(170_000, false, false, false)]
    [InlineData(170_000, true, true, true)]
    public void A_study_and_the_library_give_the_same_numbers(int rows, bool clustered, bool weighted, bool missing)
    {
        Assert.Equal(rows > 900, FoldRows.Budget(rows * 28 / 29, terms: 1) < 0.8 * rows * 28 / 29);
        ShardRows = rows / 4;
        var patients = new Patients(rows);
        var random = new RandomStream(3, "sampling");
        var cluster = Array.ConvertAll(patients.X, _ => 1000 - 7 * random.NextIndex(rows / 6));
        var weight = patients.X.Select((x, row) => row % 29 == 0 ? 0 : 0.5 + x).ToArray();
        var y = patients
            .Y.Select((own, row) => missing && random.NextUniform() < patients.X[row] / 3 ? double.NaN : own)
            .ToArray();
        patients.With("c", row => cluster[row]).With("w", row => weight[row]);
        patients.With("y", row => double.IsNaN(y[row]) ? null : y[row]);

        var study = Run(patients, "covariates: [x1]", clustered ? "cluster: c" : "", weighted ? "weights: w" : "");
        var options = new FitOptions { Clusters = clustered ? cluster : null, Weights = weighted ? weight : null };
        var library = CounterfactualFit.Run([patients.X], patients.A, y, options);

        AssertSame(library.MeanDifference(1, 0), study.Difference());
        AssertSame(library.QuantileDifference(1, 0, 0.9), study.Row(Estimands.QuantileDifference, "0.9"));
        AssertSame(library.Distance(1, 0), study.Row(Estimands.Distance));
    }

    [Fact]
    public void Fits_that_are_split_over_tasks_give_the_same_estimates()
    {
        var patients = new Patients(900).Followed();
        patients
            .With("a", row => patients.A[row] * (1 + row % 2))
            .With("y", row => row % 7 == 0 ? null : patients.Y[row]);
        var outcomes = "outcomes: [y, {column: years, event: died, horizon: 4}]";
        var whole = Outcome(patients, outcomes);
        ShardRows = 500;
        var split = Outcome(patients, outcomes);

        Assert.Equal((5, 10), (whole.Computed(TaskKind.Propensity), whole.Computed(TaskKind.Nuisance)));
        Assert.Equal((15, 15), (split.Computed(TaskKind.Propensity), split.Computed(TaskKind.Nuisance)));
        foreach (var (one, other) in whole.Results.Analyses.Zip(split.Results.Analyses))
        {
            var expected = one.Row(Estimands.MeanDifference, arm: "2");
            var found = other.Row(Estimands.MeanDifference, arm: "2");
            Assert.Equal(expected.Estimate!.Value, found.Estimate!.Value, 1e-10);
            Assert.Equal(expected.Se!.Value, found.Se!.Value, 1e-10);
        }
    }

    private static void AssertSame(Estimate library, EstimateRow study)
    {
        Assert.Equal(library.Value, study.Estimate!.Value, 1e-6 * library.StandardError);
        Assert.Equal(library.Upper, study.Upper!.Value, 1e-6 * library.StandardError);
    }
}
