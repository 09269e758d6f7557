using System.Globalization;
using CounterfactualDensity.Data.Values;
using CounterfactualDensity.Pipeline.Drafting;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

/// <summary>How a column is written must not change the answer in silence.</summary>
public class SpellingTests : Workbench
{
    private readonly Patients _patients = new();

    [Theory]
    [InlineData("'\"'dddd, MMMM dd, yyyy'\"'")]
    [InlineData("yyyy-MM-dd HH:mm:ss 'CET'")]
    public void A_confounder_written_as_a_long_date_gives_the_estimates_of_the_plain_date(string format)
    {
        var plain = Run(_patients.With("x1", row => Day(row, "yyyy-MM-dd")));

        Assert.Equal(
            plain.Analysis().Numbers(),
            Run(_patients.With("x1", row => Day(row, format))).Analysis().Numbers()
        );
        AssertNear(Patients.Effect, plain.Difference());

        string Day(int row, string own) =>
            new DateTime(2020, 1, 1).AddDays((int)(900 * _patients.X[row])).ToString(own, CultureInfo.InvariantCulture);
    }

    [Theory]
    [InlineData(200)]
    [InlineData(1_000_000)]
    public void A_confounder_in_a_form_that_is_not_known_cautions_every_estimate_by_name(int levels)
    {
        var results = Run(_patients.With("x1", row => $"day no {(int)(levels * _patients.X[row])}"));

        Assert.All(results.Analysis().Estimates, row => Assert.Contains("covariate 'x1'", row.Note));
    }

    [Theory]
    [InlineData("name: plain")]
    [InlineData("categorical: [x1]")]
    public void A_confounder_with_a_detection_limit_is_still_adjusted_for(string key) =>
        AssertNear(
            Patients.Effect,
            Run(_patients.With("x1", row => _patients.X[row] < 0.1 ? "<0.1" : Math.Round(_patients.X[row], 4)), key)
                .Difference()
        );

    [Fact]
    public void An_outcome_beyond_a_limit_is_a_point_mass_and_only_what_depends_on_it_is_cautioned()
    {
        _patients.With("y", row => _patients.Y[row] < 12 ? "<12" : _patients.Y[row]);
        var results = Run(_patients, "outcomes: [{column: y, intervals: [[null, 11], [null, 12]]}]");

        // Under control y is 10 + 6 x + noise.
        AssertNear(0.335, results.Row(Estimands.Atom, "12", "0"));
        Assert.Equal(BeyondLimits.Caution, results.Difference().Note);
        Assert.Contains(BeyondLimits.Caution, results.Row(Estimands.QuantileDifference, "0.25").Note);
        Assert.Contains(BeyondLimits.Caution, results.Row(Estimands.Probability, "(-inf,11]", "0").Note);
        Assert.Equal(ResultStatus.Ok, results.Row(Estimands.QuantileDifference, "0.75").Status);
        Assert.Equal(ResultStatus.Ok, results.Row(Estimands.Probability, "(-inf,12]", "0").Status);
    }

    [Fact]
    public void Values_above_a_limit_count_as_above_it()
    {
        const string Above = "outcomes: [{column: y, intervals: [[15, null]]}]";
        var known = Run(_patients, Above).Row(Estimands.Probability, arm: "1").Estimate!.Value;
        _patients.With("y", row => _patients.Y[row] > 15 ? ">15" : _patients.Y[row]);

        Assert.Equal(known, Run(_patients, Above).Row(Estimands.Probability, arm: "1").Estimate!.Value, 0.03);
    }

    [Fact]
    public void A_limit_that_is_declared_missing_or_that_other_values_pass_cautions_the_analysis()
    {
        var path = Folder.Write(
            "limit.csv",
            _patients.With("y", row => _patients.Y[row] < 12 ? "<12" : _patients.Y[row]).Csv()
        );
        var declared = RunFile(path, $"data: {{path: '{path}', missing: ['<12']}}").Results;
        var passed = Run(_patients.With("y", row => _patients.Y[row] < 12 && row % 2 == 0 ? "<12" : _patients.Y[row]));

        Assert.Contains("Such values are not missing", declared.Analysis().Note);
        Assert.Contains("their order is not known", passed.Analysis().Note);
    }

    [Fact]
    public void A_code_for_missing_is_pointed_out_until_it_is_declared_for_its_column()
    {
        _patients
            .With("y", row => row % 25 == 0 ? 999 : _patients.Y[row])
            .With("x2", row => row % 50 == 1 ? -9 : row % 7);
        var path = Folder.Write("codes.csv", _patients.Csv());
        var undeclared = RunFile(path).Results;
        var declared = RunFile(path, $"data: {{path: '{path}', missing_in: {{y: 999, x2: [-9]}}}}").Results;

        Assert.Contains(undeclared.Notices, notice => notice.Contains("missing_in: {x2: [-9]}"));
        Assert.Contains("missing_in: {y: [999]}", undeclared.Difference().Note);
        Assert.Contains("#   y: [999]", StudyDraft.Of(path, [], "a", "y", CancellationToken.None));
        Assert.Equal(
            [
                "24 rows have a declared missing code in 'y', which is read as blank.",
                "12 rows have a declared missing code in 'x2', which is read as blank.",
            ],
            declared.Notices
        );
        AssertNear(Patients.Effect, declared.Difference());
    }

    [Theory]
    [InlineData(new double[] { 1, 2, 3, 8, 9 }, new double[] { 8, 9 })]
    [InlineData(new double[] { 0, 5000, 90_000, -9, -1 }, new double[] { -9, -1 })]
    [InlineData(new double[] { 18, 35, 99.9 }, new[] { 99.9 })]
    [InlineData(new double[] { 85, 96, 97, 98, 99 }, new double[0])]
    [InlineData(new double[] { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9 }, new double[0])]
    [InlineData(new double[] { 18, 90, 99 }, new double[0])]
    [InlineData(new double[] { 7, 8, 9, 10, 11, 12 }, new double[0])]
    [InlineData(new double[] { -1, 0, 1 }, new double[0])]
    [InlineData(new double[] { -12, -9, 4 }, new double[0])]
    public void Only_a_usual_code_that_is_far_from_the_rest_is_suspect(double[] values, double[] suspects) =>
        Assert.Equal(suspects, SuspectCodes.In([.. values.Reverse(), .. values, .. values]));

    [Fact]
    public void Yes_and_No_give_the_estimates_of_1_and_0()
    {
        var coded = Run(_patients.With("y", row => _patients.Y[row] > 14 ? 1 : 0)).Analysis().Numbers();

        Assert.Equal(coded, Run(_patients.With("y", row => _patients.Y[row] > 14 ? "Yes" : "No")).Analysis().Numbers());
    }

    [Fact]
    public void A_draft_orders_an_outcomes_levels_and_each_gets_its_probability()
    {
        string[] levels = ["none", "mild", "severe"];
        var coded = Run(_patients.With("y", row => Level(row)));
        var worded = Run(
            _patients.With("y", row => levels[Level(row)]),
            "outcomes: [{column: y, levels: [none, mild, severe]}]"
        );

        Assert.Contains(
            "{column: y, levels: [none, mild, severe]}",
            StudyDraft.Of(Folder["data.csv"], [], null, null, CancellationToken.None)
        );
        Assert.Equal(coded.Analysis().Numbers(), worded.Analysis().Numbers());
        Assert.Equal(coded.Row(Estimands.Atom, "2", "1").Estimate, worded.Row(Estimands.Atom, "severe", "1").Estimate);

        int Level(int row) => Math.Clamp((int)(_patients.Y[row] - 11) / 2, 0, 2);
    }

    [Fact]
    public void A_reference_that_was_chosen_by_spelling_gets_a_notice()
    {
        Assert.Empty(Run(_patients).Notices);
        _patients.With("a", row => _patients.A[row] == 1 ? "Exposed" : "Unexposed");

        Assert.StartsWith("The reference arm is 'Exposed'", Assert.Single(Run(_patients).Notices));
        Assert.Empty(Run(_patients, "treatment: {column: a, reference: Unexposed}").Notices);
    }
}
