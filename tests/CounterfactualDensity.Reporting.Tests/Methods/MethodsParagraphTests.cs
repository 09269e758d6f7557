using System.Text.RegularExpressions;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Tests.WholeStudies;
using CounterfactualDensity.Reporting.Methods;
using CounterfactualDensity.Reporting.Tests.Disclosure;

namespace CounterfactualDensity.Reporting.Tests.Methods;

/// <summary>What the paragraph says of studies that really ran.</summary>
public sealed class MethodsParagraphTests : Workbench
{
    private readonly Patients _patients = new(rows: 300);

    [Fact]
    public void A_plain_study_has_its_estimand_learners_folds_and_version_and_nothing_that_it_did_not_do()
    {
        var text = Methods("boosting: fasttree");

        Says(
            text,
            "counterfactual distribution of y under each level of a (0 and 1), with 0 as the reference",
            "The analysis included 300 records.",
            "The target population was everyone analysed.",
            "We adjusted for x1 and x2, and assumed consistency, positivity, no interference and no unmeasured",
            "No outcome was missing.",
            "doubly robust",
            "5-fold cross-fitting (Chernozhukov et al. 2018), stratified by arm.",
            "ML.NET FastTree",
            "The propensity for each arm was truncated below at 0.01; this limit fell",
            "random forest on the covariates, the propensity score and a prognostic score",
            "penalised log-splines",
            "squared L2 distance between distributions with a correction for bias",
            "We compared means and quantiles with those under the reference, and tested",
            "95% confidence intervals",
            "(Holm 1979)",
            $"cfdensity version {Reconciler.ProductVersion} with random seed 1."
        );
        Assert.DoesNotMatch(
            "LightGBM|cluster|weights|[Cc]ensor|hazard|subgroup|sensitivity|E-value|splits|excluded|sample of|risks",
            text
        );
    }

    [Fact]
    public void The_settings_are_those_of_the_run()
    {
        _patients.With("clinic", row => row / 5).With("w", row => 1 + row % 3).With("age", row => 20 + row % 60);
        var text = Methods(
            "treatment: {column: a, reference: 1}",
            "where: {age: {min: 30}}",
            "subgroups: [{column: age, breaks: [52.125]}]",
            "cluster: clinic",
            "weights: w",
            "folds: 3",
            "repeats: 2",
            "seed: -12345",
            "level: 0.9",
            "learner: forest",
            "propensity: {clip: 0.03125}",
            "adjustment: bh",
            "minimum_cell: 0",
            "sensitivity: {odds: [1.5, 2]}"
        );

        Says(
            text,
            "with 1 as the reference",
            "250 records for which age was at least 30, with the sampling weights in w.",
            "We adjusted for x1, x2 and age,",
            "3-fold cross-fitting (Chernozhukov et al. 2018), keeping each cluster of clinic whole.",
            "2 random splits",
            "followed by a random forest",
            "truncated below at 0.03125.",
            "subgroups of age (cut at 52.125) used the same fitted models, and heterogeneity was tested",
            "90% confidence intervals were based on the influence function, summed within clusters.",
            "the Benjamini-Hochberg method",
            "factors of up to 1.5 and 2.",
            "seed -12345."
        );
        Assert.DoesNotMatch("boosting \\(|Holm|Disclosure|stratified", text);
    }

    [Theory]
    [InlineData("treated", "was the treated (a = 1).", "at 5 / (√n ln n) for n treated")]
    [InlineData("overlap", "overlap weights (Li et al. 2018).", "We used augmented inverse")]
    [InlineData("trimmed", "every arm was above 0.1 (Crump et al. 2009)", "We used doubly robust")]
    public void Each_population_is_named_with_what_it_changes(string population, string target, string consequence) =>
        Says(Methods($"population: {population}", "folds: 2"), target, consequence);

    [Fact]
    public void A_trial_has_no_propensity_model_and_clips_only_if_outcomes_are_missing()
    {
        const string Known = "propensity: {known: {0: 0.5, 1: 0.5}}";
        var complete = Methods(Known, "folds: 2");
        _patients.With("y", row => row % 6 == 0 ? null : _patients.Y[row]);
        var incomplete = Methods(Known, "folds: 2");

        Says(complete, "took the probabilities of treatment as known");
        Assert.DoesNotMatch("propensity|truncated|ridge|confounding", complete);
        Says(incomplete, "missing at random", "The probability of an observed outcome was truncated", "ridge");
    }

    [Fact]
    public void A_time_to_an_event_has_hazards_and_censoring_and_no_forest()
    {
        var text = Paragraph(_patients.Followed(), FollowedPatients.Outcome, "folds: 2").Text;

        Says(
            text,
            "We analysed years (horizon 4) as time to an event",
            "Cause-specific hazards",
            "remaining uncensored truncated below at 0.025.",
            "We compared risks, restricted means"
        );
        Assert.DoesNotMatch("forest|competing", text);
    }

    [Fact]
    public void Competing_events_are_mentioned_and_censoring_is_not_where_nobody_is_censored()
    {
        const string Outcomes = "outcomes: [{column: years, event: {column: died, of: 1, censored: []}, horizon: 4}]";
        var text = Paragraph(_patients.Followed(), Outcomes, "folds: 2").Text;

        Says(text, "Any competing event");
        Assert.DoesNotContain("Censoring", text);
    }

    [Fact]
    public void A_binary_outcome_has_risks_and_no_density()
    {
        _patients.With("y", row => _patients.Y[row] > 14 ? 1 : 0).With("n", _ => 2);
        var text = Methods("covariates: []", "weights: {column: n, kind: frequency}", "folds: 2");

        Says(text, "600 people, with the frequency weights in n.", "no covariates", "compared risks with", "E-values");
        Assert.DoesNotMatch("Densities|learner|forest|tested", text);
    }

    [Fact]
    public void Stated_models_and_distances_are_described()
    {
        var text = Methods(
            "outcomes: [{column: y, transform: log}]",
            "models: [{family: series, sizes: [3, 4]}]",
            "selection: {rule: minimum}",
            "effects: {distances: [l2, kl], estimator: one-step}",
            "folds: 2"
        );

        Says(
            text,
            "projected on 2 candidate models (orthogonal series) under the squared L2 distance",
            "the one with the least cross-validated risk",
            "The density of y was modelled on the log scale.",
            "squared L2 distance and Kullback-Leibler divergence between distributions by the one-step estimator."
        );
        Assert.DoesNotContain("log-spline", text);
    }

    [Fact]
    public void A_covariate_that_was_left_out_is_not_claimed_and_a_failed_outcome_is_owned()
    {
        _patients.With("x3", _ => 7).With("z", _ => 1).With("a", row => row < 20 ? null : _patients.A[row]);

        Says(
            Methods("covariates: ['x*']", "outcomes: [y, z]", "folds: 2"),
            "We adjusted for x1 and x2,",
            "No estimates could be made for z.",
            "280 records. Those with a missing treatment were excluded."
        );
    }

    [Fact]
    public void Many_covariates_are_counted()
    {
        foreach (var code in Enumerable.Range(1, 55))
            _patients.With($"dx{code}", row => row / code % 2);

        Says(Methods("covariates: ['dx*']", "folds: 2"), "We adjusted for 55 covariates,");
    }

    [Fact]
    public void An_arm_that_is_withheld_is_not_named_though_the_study_names_it()
    {
        _patients.With("a", row => row < 15 ? "MARKER" : $"arm{row % 2}");
        string[] keys = ["treatment: {column: a, reference: MARKER}", "folds: 2"];

        Says(Methods([.. keys, "minimum_cell: 15"]), "with MARKER as the reference");
        var guarded = Methods([.. keys, "minimum_cell: 16"]);
        Says(guarded, "with (unnamed 1) as the reference", "We adjusted for x1 and x2,", "against the rest");
        Assert.DoesNotContain("MARKER", guarded);
    }

    [Fact]
    public void A_few_missing_outcomes_read_as_many_do()
    {
        string WithBlanks(int rows) =>
            Paragraph(_patients.With("y", row => row < rows ? null : _patients.Y[row]), "folds: 2").Text;

        Assert.Equal(WithBlanks(60), WithBlanks(1));
    }

    [Fact]
    public void The_report_has_the_paragraph_and_a_columns_name_stays_text()
    {
        _patients.With("<i>x&", row => row % 7);
        var report = new PublishedFiles(Outcome(_patients, "covariates: ['<i>x&']", "folds: 2")).Report;
        var section = Regex.Match(report, "<section id=methods>.*?</section>").Value;

        Says(section, "We adjusted for &lt;i&gt;x&amp;,", "Biometrika. 2023;110(4):875-896.");
    }

    private static void Says(string text, params string[] phrases) =>
        Assert.All(phrases, phrase => Assert.Contains(phrase, text));

    private string Methods(params string[] keys) => Paragraph(_patients, keys).Text;

    /// <summary>It also holds each paragraph's citations to its list of references, by first author and year.</summary>
    private MethodsParagraph Paragraph(Patients patients, params string[] keys)
    {
        var run = Outcome(patients, keys);
        var methods = MethodsParagraph.Of(run.Results, run.Record);
        var cited = Regex.Matches(methods.Text, @"[(;] ?([A-Z]\w+)(?: et al\.| and \w+)? (\d{4})");
        var listed = methods.References.Select(entry => Regex.Match(entry, @"^(\w+) .*? (\d{4})[;:]"));

        Assert.Equal(AuthorsAndYears(cited), AuthorsAndYears(listed));
        return methods;

        static IEnumerable<string> AuthorsAndYears(IEnumerable<Match> matches) =>
            matches.Select(match => $"{match.Groups[1]} {match.Groups[2]}").Order(StringComparer.Ordinal);
    }
}
