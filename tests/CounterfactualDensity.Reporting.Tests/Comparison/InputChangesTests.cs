using System.Text;
using System.Text.Json.Nodes;
using CounterfactualDensity.Pipeline.Tests.WholeStudies;
using CounterfactualDensity.Reporting.Comparison;
using CounterfactualDensity.Reporting.Json;

namespace CounterfactualDensity.Reporting.Tests.Comparison;

/// <summary>Whole runs, compared by way of their files.</summary>
public sealed class InputChangesTests : Workbench
{
    [Theory]
    [InlineData("blank", "x1: It is blank in 50% of the rows; it was in 0%.")]
    [InlineData("units", "x1: Most of its values are from about ")]
    [InlineData("constant", "x2: It has only one value now.")]
    [InlineData("words", "x2: It is read as text; it was read as numbers.")]
    [InlineData("recoded", "sex: A value that 50% of the rows had is now in few or none.")]
    [InlineData("swapped", "x1: It was higher in arm 1 than in the rest, and is now lower.")]
    [InlineData("untreated", "50% of the rows are left out; 0% were.")]
    [InlineData("renamed", "a: The arms are 1 and 2; they were 0 and 1.")]
    public void A_broken_export_leads_the_comparison(string fault, string line)
    {
        const string Covariates = "covariates: [x1, x2, sex]";
        var patients = new Patients().With("sex", row => row % 2 == 0 ? "F" : "M");
        var before = Filed(patients, Covariates);
        _ = fault switch
        {
            "blank" => patients.With("x1", row => row % 2 == 0 ? null : patients.X[row]),
            "units" => patients.With("x1", row => 100 * patients.X[row]),
            "constant" => patients.With("x2", _ => 0),
            "words" => patients.With("x2", row => row % 3 == 0 ? "low" : "high"),
            "recoded" => patients.With("sex", row => row % 2 == 0 ? "female" : "M"),
            "swapped" => patients.With("a", row => 1 - patients.A[row]),
            "untreated" => patients.With("a", row => row < 300 ? null : patients.A[row]),
            _ => patients.With("a", row => 1 + patients.A[row]),
        };

        var comparison = ResultsComparer.Compare(before, Filed(patients, Covariates));

        var (heading, lines) = ComparisonText.Sections(comparison).First();
        Assert.Equal(InputText.ShiftsHeading, heading);
        Assert.Contains(lines, found => found.StartsWith(line, StringComparison.Ordinal));
        Assert.StartsWith("Caution: ", comparison.Summary);
        Assert.DoesNotMatch("x1|x2|sex", comparison.Summary);
    }

    [Fact]
    public void A_changed_study_and_algorithm_are_named_and_are_no_shift_in_the_data()
    {
        var before = Filed(new Patients());
        var after = Filed(
            new Patients(),
            "covariates: [x2]",
            "propensity: {clip: 0.05, scale_clip: true}",
            "name: another"
        );

        var comparison = ResultsComparer.Compare(
            before with
            {
                Provenance = before.Provenance! with { AlgorithmVersion = "1.1" },
            },
            after
        );

        Assert.StartsWith("The study and the version of cfdensity changed, and the data did not.", comparison.Summary);
        Assert.Equal(["covariates", "propensity.clip"], comparison.Inputs!.Study.Select(change => change.Key));
        Assert.Equal("dropped x1", comparison.Inputs.Study[0].Note);
        Assert.Matches(
            @"^The algorithm's version is [\d.]+; it was 1\.1\.$",
            Assert.Single(comparison.Inputs.Versions)
        );
        Assert.Empty(comparison.Inputs.NotCompared);
    }

    [Fact]
    public void Results_without_a_profile_or_a_record_say_what_was_not_compared()
    {
        var run = Filed(new Patients());
        var json = JsonNode.Parse(ResultsJson.Write(run.Results))!.AsObject();
        json.Remove("profile");
        var old = ResultsJson.Read(new MemoryStream(Encoding.UTF8.GetBytes(json.ToJsonString())));

        var inputs = ResultsComparer.Compare(new ComparedRun(old), run).Inputs!;

        Assert.Equal((null, null, null), (inputs.StudyChanged, inputs.DataChanged, inputs.VersionChanged));
        Assert.Equal(2, inputs.NotCompared.Count);
    }

    [Theory]
    [InlineData("where: {x2: {min: 0.5}}", """where: is {"x2":{"min":0.5}}; was not set""", true)]
    [InlineData("population: treated", "population: is treated; was not set", true)]
    [InlineData("sensitivity: 2", """sensitivity: is {"odds":[2]}; was not set""", false)]
    [InlineData(
        "weights: {column: n, kind: frequency}",
        """weights: is {"column":"n","kind":"frequency"}; was n""",
        false
    )]
    public void Another_question_is_named_and_is_no_shift_in_new_data(string key, string line, bool isOfOthers)
    {
        var patients = new Patients().With("n", row => row % 4 == 0 ? 1 : 0);
        var before = Filed(patients, "weights: n");

        var comparison = ResultsComparer.Compare(before, Filed(patients.With("unused", _ => 1), key, "weights: n"));

        Assert.Equal([line], ComparisonText.Sections(comparison).First().Lines);
        Assert.False(comparison.DataCaution);
        Assert.Equal(isOfOthers, comparison.Summary.Contains("their estimates are not of the same quantity"));
    }

    [Fact]
    public void Rows_that_fail_where_neither_raise_nor_hide_a_caution()
    {
        const string Adults = "where: {age: {min: 18}}";
        var patients = new Patients(3000).With("age", row => row < 400 ? 40 : 10);
        patients.Order = patients.Order[..450];
        var before = Filed(patients, Adults);
        IEnumerable<string> Shifts(string where) =>
            ResultsComparer.Compare(before, Filed(patients, where)).Inputs!.Shifts.Select(shift => shift.Note);

        patients.Order = patients.Order[..400];
        Assert.Equal(["The file's rows fell from 450 to 400."], Shifts("where: {age: {min: 21}}"));
        patients.Order = [.. Enumerable.Range(0, 3000)];
        Assert.Empty(Shifts(Adults));
        patients
            .With("age", row => row < 500 ? 40 : 10)
            .With("a", row => row is >= 400 and < 500 ? null : patients.A[row]);
        Assert.Equal(["20% of the rows are left out; 0% were."], Shifts(Adults));
    }

    [Fact]
    public void A_pattern_that_matches_a_new_column_changes_the_covariates()
    {
        var before = Filed(new Patients(), "covariates: ['x*']");
        var after = Filed(new Patients().With("x3", row => row % 3), "covariates: ['x*']");

        Assert.Equal([new StudyChange("covariates", "added x3")], ResultsComparer.Compare(before, after).Inputs!.Study);
    }

    private ComparedRun Filed(Patients patients, params string[] keys)
    {
        var run = Outcome(patients, [.. keys, "folds: 2", "learner: forest"]);
        return new ComparedRun(
            ResultsJson.Read(new MemoryStream(ResultsJson.Write(run.Results))),
            Provenance.Read(new MemoryStream(Pieces.Joined(file => RunJson.Write(file, run.Record))))
        );
    }
}
