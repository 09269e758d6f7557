using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Running;
using static CounterfactualDensity.Pipeline.Tests.Studies.StudyText;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

/// <summary>
/// <c>where</c> and frequency weights in a study. Reporting's tests hold the files to the same bytes.
/// </summary>
public sealed class ChosenRowsTests : Workbench
{
    [Theory]
    [InlineData("{age: {min: 65, max: 18}}", "where, the test of 'age': min is above max, so no row could pass.")]
    [InlineData("{day: {min: 2020-01-01, max: 5}}", "min and max must both be numbers, or both be dates.")]
    [InlineData("{day: {min: 13/01/2020}}", "min needs a number, or a date without a time that is written like")]
    [InlineData("{age: {min: adult}}", "min needs a number, not 'adult'.")]
    [InlineData("{age: {mni: 18, max: 65}}", "'mni' is not a key of age. Did you mean 'min'?")]
    [InlineData("{age: }", "where, the test of 'age': it needs the levels to keep")]
    [InlineData("{age: []}", "where, the test of 'age': it needs the levels to keep")]
    [InlineData("age > 18", "where needs keys with values")]
    public void A_test_that_cannot_be_meant_is_one_fault_with_its_line(string where, string problem)
    {
        var message = Studies.StudyText.Refusal(With($"where: {where}"));

        Assert.StartsWith("study.yaml, line 1: ", message);
        Assert.Contains(problem, message);
        Assert.DoesNotContain('\n', message);
    }

    [Fact]
    public void The_new_keys_are_written_only_where_they_are_stated()
    {
        var written = Written(Parse(With("weights: {column: w, kind: sampling}\nwhere: {}")));

        Assert.Contains("\"weights\":\"w\"", written);
        Assert.DoesNotContain("where", written);
    }

    [Fact]
    public void Faults_of_the_chosen_rows_name_the_files_lines_and_the_cause()
    {
        var patients = new Patients().With("age", row => row).With("w", row => row is 5 or 400 ? -1 : 1);

        Assert.Contains("is negative at line 402.", Refusal(patients, "where: {age: {min: 100}}", "weights: w"));
        Assert.Contains("no column 'agee'. Did you mean 'age'?", Refusal(patients, "where: {agee: {min: 100}}"));
        Assert.EndsWith("at least two. Only the rows that pass where are counted.", Refusal(patients, "where: {a: 1}"));
    }

    [Fact]
    public void A_test_of_an_outcome_cautions_every_estimate()
    {
        var results = Run(new Patients(), "where: {Y: {min: 11}}", "outcomes: [x2, y]", "covariates: [x1]", "folds: 2");

        Assert.Equal(ResultStatus.Caution, results.Difference().Status);
        Assert.All(results.Analyses, analysis =>
        {
            Assert.Contains("where chooses rows by the outcome 'y'", analysis.Note);
            Assert.Single(analysis.Diagnostics, row => row.Check == ColumnChecks.SelectedOnOutcome);
        });
    }

    [Fact]
    public void The_checks_before_a_fit_count_people_and_respect_the_limit_on_rows()
    {
        var path = Folder.Write("data.csv", new Patients(8).With("a", row => row % 2).With("n", _ => 30).Csv());
        var study = Parse(With($"data: '{path}'\ncovariates: [x1]\nweights: {{column: n, kind: frequency}}"));

        Assert.Equal([120, 120], StudyPreview.Of(study).Design.Data.ArmRows);
        Assert.Throws<InsufficientMemoryException>(() => StudyPreview.Of(study, mostRows: 239));
    }
}
