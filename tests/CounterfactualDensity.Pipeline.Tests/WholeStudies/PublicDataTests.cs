using System.Globalization;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using Xunit.Abstractions;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

/// <summary>The example studies on their public data sets, against published figures.</summary>
public class PublicDataTests(ITestOutputHelper output) : Workbench
{
    // npcausal's first four cosine coefficients, with standard errors.
    [SkippableTheory]
    [InlineData("1", new[] { 0.812, -0.143, -0.494, -0.327 }, new[] { 0.015, 0.026, 0.029, 0.032 })]
    [InlineData("0", new[] { 0.976, 0.182, -0.253, -0.256 }, new[] { 0.025, 0.055, 0.066, 0.069 })]
    public void Actg175_has_the_papers_coefficients(string arm, double[] published, double[] errors)
    {
        var models = Example("actg175", "ACTG175.txt").Analysis().Models.Where(model => model.Arm == arm).ToArray();
        var coefficients = models.Single(model => model.Model == "series/cosine/l2/4").Coefficients;
        output.WriteLine($"{string.Join(' ', coefficients)}; chose {models.Single(model => model.Chosen).Model}");
        Assert.All(Enumerable.Range(0, 4), term => Assert.Equal(published[term], coefficients[term], errors[term]));
        Assert.InRange(models.Single(model => model.Chosen).Coefficients.Length, 3, 5);
    }

    [SkippableTheory]
    [InlineData("debiased", 0.11, 0.22)]
    [InlineData("pooled", 0.20, 0.32)]
    public void Actg175_has_the_expected_L2_effect(string estimator, double least, double most)
    {
        var effect = Example("actg175", "ACTG175.txt", $"effects: {{estimator: {estimator}}}").Row(Estimands.Distance);
        AssertWithin(effect.Estimate!.Value, least, most);
        // The pooled estimator's bias is near the limit for a caution here, so its status follows the seed.
        if (estimator == "debiased")
            Assert.Equal(ResultStatus.Ok, effect.Status);
    }

    [SkippableFact]
    public void Actg175_has_no_effect_on_average_when_the_treatment_is_shuffled()
    {
        var table = File.ReadLines(Repository.PublicData("ACTG175.txt")).Select(line => line.Split(' ')).ToArray();
        var column = Array.IndexOf(table[0], "treat");
        var random = new RandomStream(1, "shuffles");
        var arms = table[1..].Select(row => row[column]).ToArray();
        var mean = Enumerable
            .Range(0, 20)
            .Average(_ =>
            {
                random.Shuffle<string>(arms);
                foreach (var (row, arm) in table[1..].Zip(arms))
                    row[column] = arm;
                var path = Folder.Write("shuffled.txt", string.Join('\n', table.Select(row => string.Join(' ', row))));
                return RunFile(path, KeysOf("actg175")).Results.Row(Estimands.Distance).Estimate!.Value;
            });
        AssertWithin(mean, -0.02, 0.02);
    }

    [SkippableFact]
    public void Actg175_has_no_bump_where_the_control_arm_has_no_patients()
    {
        var control = Example("actg175", "ACTG175.txt").Analysis().Densities[0];
        var tail = control.Density.Where((_, point) => control.Y[point] > 500).ToArray();
        Assert.Equal(tail.OrderDescending(), tail);
    }

    [SkippableFact]
    public void The_papers_own_figure_has_four_cosine_terms() =>
        Assert.All(Example("actg175-paper", "ACTG175.txt").Analysis().Densities, curve =>
            Assert.Equal("series/cosine/l2/4", curve.Model)
        );

    [SkippableFact]
    public void Actg175_runs_with_four_arms()
    {
        var results = Example("actg175", "ACTG175.txt", "treatment: arms");
        var differences = results.Analysis().Estimates.Where(row => row.Estimand == Estimands.MeanDifference).ToArray();
        Assert.Equal(["1", "2", "3"], differences.Select(row => row.Arm));
        // The trial found each of the three better than zidovudine alone.
        Assert.All(differences, row => Assert.True(row is { Reference: "0", Lower: > 0, Upper: < 130 }));
    }

    [SkippableFact]
    public void Nhefs_has_the_textbooks_mean_difference_and_no_caution()
    {
        var results = Example("nhefs", "NHEFS.csv");
        AssertWithin(results.Difference().Estimate!.Value, 3.44 - 0.25, 3.44 + 0.25);
        Assert.NotEmpty(results.Analysis().Diagnostics);
        Assert.All(results.Analysis().Diagnostics, row => Assert.Equal(ResultStatus.Ok, row.Status));
        Assert.Equal(ResultStatus.Ok, results.Difference().Status);
    }

    [SkippableFact]
    public void Acic_mean_differences_are_near_the_truth()
    {
        var covariates = File.ReadAllLines(Repository.PublicData("acic2016/x.csv"));
        var squaredError = new[] { 2.128, 4.679, 4.752 }
            .Select(
                (truth, index) =>
                {
                    var observed = File.ReadLines(Repository.PublicData($"acic2016/zymu_{index + 1}.csv"))
                        .Skip(1)
                        .Select(line => line.Split(','))
                        .Select(row => $"{row[0]},{row[row[0] == "1" ? 2 : 1]}")
                        .Prepend("a,y");
                    var path = Folder.Write(
                        "acic.csv",
                        string.Join('\n', covariates.Zip(observed, (left, right) => $"{left},{right}"))
                    );
                    return Math.Pow(
                        RunFile(path, $"covariates: [{covariates[0]}]").Results.Difference().Estimate!.Value - truth,
                        2
                    );
                }
            )
            .Average();
        AssertWithin(Math.Sqrt(squaredError), 0, 0.1);
    }

    [SkippableFact]
    public void Pension_plans_have_DoubleMLs_quantile_differences_and_a_mass_at_zero()
    {
        var results = Example("401k", "401k.csv");
        foreach (
            var (probability, published, error) in new[]
            {
                ("0.1", 1210, 486),
                ("0.25", 1000, 245),
                ("0.5", 4601, 448),
                ("0.75", 12410, 1018),
                ("0.9", 21550, 2279),
            }
        )
        {
            AssertWithin(
                (results.Row(Estimands.QuantileDifference, probability).Estimate!.Value - published) / error,
                -1.5,
                1.5
            );
        }

        AssertWithin(results.Row(Estimands.Atom, "0", "0").Estimate!.Value, 0.07, 0.13);
        Assert.Equal(ResultStatus.Ok, results.Analysis().Status);
    }

    [SkippableFact]
    public void Lalonde_has_a_mass_at_zero_and_poor_overlap()
    {
        var results = Example("lalonde", "lalonde.tab");
        AssertWithin(results.Row(Estimands.Atom, "0", "0").Estimate!.Value, 0.18, 0.3);
        Assert.Contains(results.Analysis().Diagnostics, row =>
            row is { Check: "overlap", Status: ResultStatus.Caution }
        );
        Assert.Equal(ResultStatus.Caution, results.Difference().Status);
    }

    [SkippableTheory]
    [InlineData("cps")]
    [InlineData("psid")]
    public void Lalondes_treated_with_survey_controls_are_near_the_experiment(string survey)
    {
        var results = Example($"lalonde-{survey}", $"ldw_{survey}.csv");
        AssertWithin(results.Difference().Estimate!.Value, 1794 - 900, 1794 + 900);
    }

    [SkippableFact]
    public void Ncds_is_within_a_standard_error_of_PSweight_for_everyone() =>
        AssertWithin(Example("ncds", "NCDS.csv").Difference().Estimate!.Value, 0.1925 - 0.0211, 0.1925 + 0.0211);

    // The estimate is just over one of PSweight's standard errors below it. docs/validation-questions.md says why.
    [SkippableFact]
    public void Ncds_has_PSweights_overlap_effect_inside_its_interval()
    {
        var effect = Example("ncds", "NCDS.csv", "population: overlap").Difference();
        AssertWithin(effect.Se!.Value, 0.9 * 0.0156, 1.1 * 0.0156);
        output.WriteLine($"{effect.Estimate}");
        Assert.InRange(0.1800, effect.Lower!.Value, effect.Upper!.Value);
    }

    private static string[] KeysOf(string example) =>
        [
            .. File.ReadLines(Repository.PathOf($"examples/{example}.yaml"))
                .Where(line => !line.StartsWith('#') && !line.StartsWith("data:", StringComparison.Ordinal)),
        ];

    private StudyResults Example(string example, string file, params string[] keys) =>
        RunFile(Repository.PublicData(file), [.. keys, .. KeysOf(example)]).Results;

    private void AssertWithin(double value, double least, double most)
    {
        output.WriteLine(value.ToString("G4", CultureInfo.InvariantCulture));
        Assert.InRange(value, least, most);
    }
}
