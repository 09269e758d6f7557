using CounterfactualDensity.Pipeline.Drafting;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

public sealed class TimeToEventTests : Workbench
{
    private const string Timed = FollowedPatients.Outcome;

    private readonly Patients _patients = new Patients(1500).Followed();

    [Fact]
    public void It_shares_the_treatment_model_with_an_ordinary_outcome_and_has_every_result()
    {
        var alone = Run(_patients).Analysis();
        var run = Outcome(_patients, Timed.Replace("[{", "[y, {name: death, "));
        var analysis = run.Results.Analysis(outcome: "death");

        Assert.Equal((0, 5), (run.Computed(TaskKind.Propensity), run.Computed(TaskKind.Nuisance)));
        Assert.Equal(alone.Numbers(), run.Results.Analysis().Numbers());
        Assert.Equal(ResultStatus.Ok, analysis.Status);
        AssertNear(FollowedPatients.Risk(0, 1), analysis.Row(Estimands.EventRisk, "1", "0"), 0.03);
        AssertNear(
            FollowedPatients.Risk(1, 4) - FollowedPatients.Risk(0, 4),
            analysis.Row(Estimands.EventRiskDifference, "4"),
            0.04
        );
        AssertNear(
            FollowedPatients.Risk(1, 4) / FollowedPatients.Risk(0, 4),
            analysis.Row(Estimands.EventRiskRatio, "4"),
            0.06
        );
        AssertNear(
            4 * Enumerable.Range(0, 40).Average(step => 1 - FollowedPatients.Risk(1, 0.05 + step / 10.0)),
            analysis.Row(Estimands.Mean, arm: "1"),
            0.07
        );
        Assert.Equal(
            ["0.1", "0.25", "0.5"],
            analysis.Estimates.Where(row => row.Estimand == Estimands.QuantileDifference).Select(row => row.Term)
        );
        Assert.InRange(analysis.Row(Estimands.EqualityTest).PValue!.Value, 0, 0.001);
        Assert.InRange(analysis.Row(Estimands.Distance).Lower!.Value, 0.001, 0.2);
        Assert.Equal(3, analysis.Densities.Count);
        Assert.Empty(analysis.Histograms);

        var curve = analysis.Distributions[1];
        Assert.Equal(analysis.Row(Estimands.EventRisk, "4", "1").Estimate!.Value, curve.Probability[^1], 1e-9);
        Assert.All(curve.Y.Index(), point =>
            Assert.InRange(
                FollowedPatients.Risk(1, point.Item),
                curve.BandLower[point.Index],
                curve.BandUpper[point.Index]
            )
        );
    }

    [Fact]
    public void It_works_with_subgroups_a_population_weights_clusters_and_blanks()
    {
        var patients = _patients
            .With("w", row => 1 + row % 3)
            .With("site", row => row / 10)
            .With("died2", row => row % 9 == 0 ? null : row % 2);
        var results = Run(
            patients,
            "outcomes: [{column: years, event: died, horizon: 4}, "
                + "{name: blanks, column: years, event: died2, horizon: 4}]",
            "population: treated",
            "weights: w",
            "cluster: site",
            "subgroups: [{column: x2, breaks: [0.5]}]",
            "selection: {nested: true}",
            "models: [{sizes: [2, 3]}]"
        );

        Assert.False(results.HasFailures());
        Assert.All(results.Analyses.Take(3), analysis =>
            AssertNear(-0.18, analysis.Row(Estimands.EventRiskDifference), 0.07)
        );
        Assert.Equal(
            1.0 / 9,
            results.Analysis(outcome: "blanks").Diagnostics.First(row => row.Check == "missing_outcome").Value!.Value,
            0.06
        );
    }

    // Ten rows in each arm, written out ten times.
    [Fact]
    public void The_life_table_counts_an_event_at_zero_at_a_tie_and_at_the_horizon()
    {
        double[] years = [0, 1, 1, 2, 2, 3, 4, 4, 5, 6];
        int[] causes = [1, 1, 0, 2, 0, 0, 1, 0, 1, 0];
        var patients = new Patients(200)
            .With("a", row => row / 100)
            .With("years", row => years[row % 10])
            .With("cause", row => causes[row % 10]);
        var results = Run(
            patients,
            "covariates: []",
            "outcomes: [{column: years, event: {column: cause, of: 1}, horizon: 4}]"
        );
        var analysis = results.Analysis();
        var byHorizon = 0.2 + 0.8 * 6 / 7 / 4;

        Assert.Equal([0, 1, 2, 3, 4], analysis.AtRisk[0].Times);
        Assert.Equal([100, 90, 70, 50, 40], analysis.AtRisk[0].Rows);
        Assert.Equal(0.1, analysis.Distributions[0].Unadjusted[0], 1e-12);
        Assert.Equal(byHorizon, analysis.Distributions[0].Unadjusted[^1], 1e-12);
        Assert.Equal(byHorizon, analysis.Row(Estimands.EventRisk, "4", "0").Estimate!.Value, 0.01);
        Assert.Equal(4, analysis.Row(Estimands.Quantile, "0.25", "0").Estimate);
        Assert.Equal(30, analysis.Diagnostics.First(row => row.Check == "events").Value);
        Assert.Equal(
            7.0 / 8 * 5 / 6 * 4 / 5,
            analysis.Diagnostics.First(row => row.Check == "uncensored_to_horizon").Value!.Value,
            1e-12
        );
        Assert.Contains(
            "20 rows have an event that competes with 'years', and count as never having it.",
            results.Notices
        );
    }

    [Theory]
    [InlineData("No", "Yes", "died")]
    [InlineData("FALSE", "TRUE", "{column: died}")]
    [InlineData("1", "2", "{column: died, of: 2, censored: 1}")]
    [InlineData("alive", "Dead", "{column: died, of: dead, censored: [alive, lost]}")]
    public void The_codes_may_be_spelt_in_other_ways(string censored, string died, string ending)
    {
        var patients = new Patients(300).Followed().With("died", row => row % 2);
        var plain = Run(patients, Timed).Analysis().Numbers();
        patients.With("died", row => row % 2 == 1 ? died : censored);
        Assert.Equal(plain, Run(patients, Timed.Replace("event: died", "event: " + ending)).Analysis().Numbers());
    }

    [Fact]
    public void A_horizon_that_almost_nobody_reaches_gets_a_caution_with_a_shorter_one()
    {
        var risk = Run(new Patients(3000).Followed(dropOut: 0.6), Timed).Row(Estimands.EventRiskDifference, "4");
        Assert.Equal(ResultStatus.Caution, risk.Status);
        Assert.Contains(
            "Almost nobody in an arm is followed to the horizon. Take a shorter `horizon`, such as 2.",
            risk.Note
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void Few_events_are_withheld_and_none_are_no_failure(int events)
    {
        var chosen = Enumerable.Range(0, 1500).Where(row => _patients.A[row] == 1).Take(events).ToHashSet();
        _patients.With("years", row => chosen.Contains(row) ? 0.5 : 0.1 + row % 50 / 10.0);
        var results = Run(
            _patients.With("died", row => chosen.Contains(row) ? 1 : (1 - _patients.A[row]) * (row % 3 / 2)),
            Timed
        );
        var analysis = results.Analysis();
        double? shown = events == 0 ? 0 : null;

        Assert.False(results.HasFailures());
        Assert.Equal(shown, analysis.Row(Estimands.EventRisk, "4", "1").Estimate);
        Assert.Equal(shown, analysis.Diagnostics.Single(row => row is { Check: "events", Arm: "1" }).Value);
        Assert.Equal(events == 0, analysis.Row(Estimands.MeanDifference).Estimate is not null);
        Assert.Equal(events == 0, analysis.Distributions.Any(curve => curve.Arm == "1"));
        Assert.Equal(["0"], analysis.Densities.Select(curve => curve.Arm));
        Assert.Null(analysis.Row(Estimands.EventRiskRatio, "4").Estimate);
    }

    [Fact]
    public void No_step_of_a_curve_and_no_number_at_risk_counts_a_few_rows()
    {
        var patients = new Patients(300).With("years", row => 0.1 + row / 60.0).With("died", row => row % 3 / 2);
        var analysis = Run(patients, Timed).Analysis();

        Assert.All(analysis.AtRisk.SelectMany(arm => arm.Rows), rows => Assert.Equal(0, rows % 5));
        foreach (var (arm, curve) in analysis.Distributions.Index())
        {
            int[] counts =
            [
                0,
                .. curve.Y.Select(time =>
                    Enumerable
                        .Range(0, 300)
                        .Count(row => patients.A[row] == arm && row % 3 == 2 && 0.1 + row / 60.0 <= time)
                ),
            ];
            Assert.InRange(counts.Distinct().Count(), 5, 12);
            Assert.DoesNotContain(counts.Zip(counts[1..], (below, above) => above - below), step =>
                step is > 0 and < 5
            );
        }
    }

    [Theory]
    [InlineData("years", -0.5, "The time in column 'years' is negative at line 9.")]
    [InlineData("died", 2, "The event code in column 'died' is unknown at line 9. It must be 1 or Yes")]
    public void A_bad_cell_is_refused_with_its_line(string column, double value, string message)
    {
        _patients
            .With("years", row => row % 7)
            .With("died", row => row % 2)
            .With(column, row => row is 7 or 99 ? value : row % 2);
        Assert.StartsWith(message, Refusal(_patients, Timed.Replace("4", "1").Replace("1, 1", "1")));
    }

    [Theory]
    [InlineData(
        "event: died, horizon: 7",
        "The horizon, 7, lies beyond all follow-up in column 'years', whose longest is at line"
    )]
    [InlineData("event: died", "needs a horizon")]
    [InlineData("horizon: 4", "horizon and times apply only to a time to an event")]
    [InlineData("event: died, horizon: 0", "horizon must be above 0")]
    [InlineData("event: died, horizon: 4, times: [5]", "none beyond the horizon")]
    [InlineData("event: died, horizon: 4, transform: log", "takes no transform")]
    [InlineData("event: years, horizon: 4", "the time and the event need a column each")]
    [InlineData("event: x1, horizon: 4", "'x1' is an event, so it cannot be a covariate")]
    [InlineData("event: died, horizon: 0.000001", "No row has the event by the `horizon`")]
    [InlineData("event: {column: cause, of: 7}, horizon: 4", "has a code that `of` lists")]
    [InlineData("event: {column: cause, of: 1, censored: [9]}, horizon: 4", "has a code that means censored")]
    [InlineData("event: {column: cause, of: 1, competing: [3]}, horizon: 4", "is unknown at line 4. List it")]
    [InlineData("event: {column: cause, of: 0}, horizon: 4", "0 is an event, so say")]
    [InlineData("event: {column: cause, censored: 0}, horizon: 4", "needs the event's own code")]
    [InlineData("event: {column: cause, of: 1, censored: 1}, horizon: 4", "lists a code twice")]
    [InlineData("event: died, horizon: 4}, {column: years, event: cause, horizon: 4", "Give each a name of its own")]
    public void A_study_that_does_not_fit_is_refused(string keys, string message) =>
        Assert.Contains(
            message,
            Refusal(_patients.With("cause", row => row % 3), $"outcomes: [{{column: years, {keys}}}]")
        );

    [Fact]
    public void Sensitivity_is_refused_by_name() =>
        Assert.Contains(
            "sensitivity does not cover a time to an event. Give 'years'",
            Refusal(_patients, Timed, "sensitivity: 2")
        );

    [Theory]
    [InlineData("followup_days", "died", "0 1", "event: died,")]
    [InlineData("os_months", "os_status", "1 2", "event: {column: os_status, of: \"2\", censored: [\"1\"]},")]
    [InlineData("time", "cause", "0 1 2", "event: {column: cause, of: \"1\", censored: [\"0\"]},")]
    [InlineData("AVAL", "CNSR", "0 1", "event: {column: CNSR, of: \"0\", censored: [\"1\"]},")]
    [InlineData("time_to_stroke", "stroke", "No Yes", "event: stroke,")]
    [InlineData("years", "status", "alive dead", "event: {column: status, of: dead, censored: [alive]},")]
    [InlineData("years_of_education", "died", "0 1", null)]
    [InlineData("years", "marital_status", "0 1", null)]
    public void A_draft_recognises_a_time_and_its_event(string time, string ending, string codes, string? expected)
    {
        var levels = codes.Split(' ');
        var rows = Enumerable
            .Range(0, 300)
            .Select(row => $"{levels[row / 2 % levels.Length]},{row % 2},{row * 7 % 41},{row * 13 % 53}\n");
        var path = Folder.Write("draft.csv", $"{ending},therapy,age,{time}\n{string.Concat(rows)}");
        var draft = StudyDraft.Of(path, [], null, null, CancellationToken.None);

        Assert.Equal(expected is not null, draft.Contains("horizon:"));
        if (expected is null)
            return;
        var item = draft.Split('\n').Single(line => line.Contains("horizon:"));
        Assert.Equal($"  - {{column: {time}, {expected} horizon: 40}}", item);
        Assert.Equal(["age"], StudyFiles.StudyFile.Parse(draft, "draft").Covariates);
        Assert.NotNull(
            RunFile(path, "treatment: therapy", "covariates: [age]", $"outcomes:\n{item}")
                .Results.Row(Estimands.EventRiskDifference)
                .Estimate
        );
    }
}
