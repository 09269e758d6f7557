using static CounterfactualDensity.Pipeline.Tests.Studies.StudyText;

namespace CounterfactualDensity.Pipeline.Tests.Studies;

public sealed class StudyFaultTests
{
    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void All_faults_come_at_once_with_file_line_and_suggestion(string ending)
    {
        const string Text = """
            data: d.csv
            treatmnet: a
            outcomes:
              - y
              - {column: z, transform: lgo}
            covariates: [x, y]

            folds: 1
            clip: 0.02
            level: 95%
            """;
        string[] expected =
        [
            "study.yaml, line 2: 'treatmnet' is not a key of the study. Did you mean 'treatment'?",
            "study.yaml, line 5: transform cannot be 'lgo'. Did you mean 'log'?",
            "study.yaml, line 6: 'y' is an outcome, so it cannot be a covariate. Remove it from covariates.",
            "study.yaml, line 8: folds must be from 2 to 100.",
            "study.yaml, line 9: 'clip' is not a key of the study. It belongs under propensity.",
            "study.yaml, line 10: level needs a number, not '95%'. "
                + "Write it with a decimal point and no thousands separator, such as 0.5 or 2500.",
        ];
        Assert.Equal(expected, Refusal(Text.ReplaceLineEndings(ending)).Split('\n'));
    }

    [Theory]
    [InlineData("covariates: x, z", "needs brackets")]
    [InlineData("covariates:", "needs covariates")]
    [InlineData("covariates: [x, x]", "listed twice")]
    [InlineData("outcomes: []", "outcomes is empty")]
    [InlineData("outcomes: {column: y, range: [0, 250,000]}", "range needs two numbers")]
    [InlineData("outcomes: {column: y, range: [5, 1]}", "from a lower number")]
    [InlineData("outcomes: {column: y, transform: log, range: [0, 1]}", "must start above 0")]
    [InlineData("outcomes: {column: y, atoms: [1,000]}", "no thousands separator")]
    [InlineData("outcomes: {column: y, intervals: [null, null]}", "at most one open end")]
    [InlineData("treatment: {column: a, reference:b}", "Put a space after the colon")]
    [InlineData("categorical: [z]", "is not a covariate")]
    [InlineData("subgroups: [a]", "cannot define subgroups")]
    [InlineData("subgroups: {column: x, breaks: [70, 50]}", "rising order")]
    [InlineData("weights: y", "is both an outcome and the weights")]
    [InlineData("level: 0,95", "decimal point")]
    [InlineData("level: 95", "write 0.95")]
    [InlineData("seed: 1.5", "whole number")]
    [InlineData("quantiles: [50]", "write 0.5 for the median")]
    [InlineData("propensity: {known: {a: 0.5, b: 0.6}}", "add up to 1")]
    [InlineData("models: {sizes: 5-2}", "a rising range")]
    [InlineData("models: {sizes: 1-2000000000}", "from 1 to 60")]
    [InlineData("models: {family: mixture, sizes: 11}", "from 1 to 10")]
    [InlineData("models: {family: exponential, base: {beta: [2, 2]}, sizes: 2}", "only to the family series")]
    [InlineData("selection: {rule: linear, distance: kl}", "needs the distance l2")]
    [InlineData("effects: {distances: {name: kl, t: 3}}", "only to the distance tv")]
    [InlineData("effects: {conservative: true}", "only to the one-step")]
    [InlineData("data: {path: d.csv, encoding: klingon}", "no encoding 'klingon'")]
    [InlineData("data: {path: d.csv, decimal: comma, thousands: comma}", "must differ")]
    [InlineData("data: \"C:\\temp\\new.csv\"", "single quotes")]
    [InlineData("data: \"C:\\Users\\d.csv\"", "single quotes")]
    [InlineData("name: *x", "put the name in quotes")]
    public void A_fault_is_one_line_that_names_the_fix(string line, string expected)
    {
        var message = Assert.Single(Refusal(With(line)).Split('\n'));
        Assert.StartsWith("study.yaml, line 1: ", message);
        Assert.Contains(expected, message);
    }

    [Theory]
    [InlineData("folds: 3\nfolds: 4", "line 2: 'folds' is given twice")]
    [InlineData("effects:\n\testimator: pooled", "line 2: this is not valid YAML. Indent with spaces")]
    [InlineData("name: a\nquantiles: [0.5", "not valid YAML")]
    [InlineData("name: a\n---", "line 3: a second document")]
    public void A_fault_across_lines_is_named(string lines, string expected) =>
        Assert.Contains(expected, Refusal(With(lines)));

    [Theory]
    [InlineData("")]
    [InlineData("a,y,x\n1,2,3\n")]
    public void Another_kind_of_file_points_to_init(string text) => Assert.Contains("cfdensity init", Refusal(text));
}
