using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Tests.Samples;
using CounterfactualDensity.Pipeline.Drafting;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Tests.WholeStudies;
using static CounterfactualDensity.Pipeline.Tests.Studies.StudyText;

namespace CounterfactualDensity.Pipeline.Tests.Studies;

public sealed class DraftTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Each_form_drafts_a_study_that_plans_the_tasks_of_the_clean_file()
    {
        object Plan(Func<byte[]> form)
        {
            File.WriteAllBytes(_folder["data"], form());
            var study = Parse(StudyDraft.Of(_folder["data"], [("missing", "-99")], null, null, CancellationToken.None));
            return (
                string.Join(' ', study.Covariates.Prepend(study.Outcomes[0].Column).Prepend(study.Treatment.Column))
                    .ToLowerInvariant(),
                StudyPreview.Of(study).Tasks.Count
            );
        }

        Assert.All(Cohort.Forms, form => Assert.Equal(("arm cost age région entered smoker", 19), Plan(form.Value)));
    }

    [Fact]
    public void Columns_that_would_do_harm_are_left_out_with_the_reason_and_no_value()
    {
        var patients = new Patients(200);
        patients
            .With("patient_id", row => 7 * row % 200)
            .With("initials", row => $"secret{row}")
            .With("flat", _ => 1)
            .With("label", row => patients.A[row] == 1 ? "secret" : "other")
            .With("stray", row => row == 5 ? "secret" : row % 7)
            .With("age", row => row % 9 == 0 ? -99 : row % 50);
        var draft = Draft(patients.Csv());
        Assert.Equal(["x1", "x2", "age"], Parse(draft).Covariates);
        Assert.Contains("patient_id   left out: it looks like an identifier", draft);
        Assert.Contains("label   left out: it determines the treatment", draft);
        Assert.Contains("line 7, column 'stray'", draft);
        Assert.Contains("#   age: [-99]", draft);
        Assert.DoesNotContain("secret", draft);
    }

    [Theory]
    [InlineData("standard", "new", "CHECK: the reference is new,")]
    [InlineData("1", "0", "The lowest is the reference,")]
    public void A_treatment_in_words_has_its_reference_named(string first, string second, string comment)
    {
        var rows = Enumerable.Range(0, 60).Select(row => $"{(row % 2 == 0 ? first : second)},{row * 37 % 101}\n");

        var draft = Draft("therapy,y\n" + string.Concat(rows));

        Assert.Contains($"treatment: therapy   # 2 levels. {comment}", draft);
    }

    [Fact]
    public void The_commented_defaults_are_the_defaults()
    {
        var draft = Draft(new Patients(100).Csv());
        var optional = draft.IndexOf("# Optional.", StringComparison.Ordinal);
        var lines = draft[optional..]
            .Split('\n')
            .Where(line => line is ['#', ' ', >= 'a' and <= 'z', ..])
            .Select(line => line[2..])
            .ToList();
        Assert.Contains("folds: 5", lines);
        Assert.Equal(Written(Parse(draft)), Written(Parse(draft + string.Join('\n', lines))));
    }

    [Theory]
    [InlineData("Count", 1, true)]
    [InlineData("Count", 0.5, false)]
    [InlineData("cell_count", 1, false)]
    public void A_column_of_counts_is_offered_as_frequency_weights(string name, double unit, bool isOffered)
    {
        var draft = Draft(new Patients(100).With(name, row => unit * (row % 7)).Csv());

        Assert.Equal(isOffered, draft.Contains($"# weights: {{column: {name}, kind: frequency}}"));
        Assert.Null(Parse(draft).Weights);
    }

    [Fact]
    public void Any_name_survives_the_draft()
    {
        string[] names =
        [
            "=1+1",
            "<script>",
            "[red]",
            "../x",
            "null",
            "a: b # c",
            "say \"hi\"",
            "back\\slash",
            "two\nlines",
            "\u001B[31m",
            "😀",
            "no\u00A0break",
        ];
        var patients = new Patients(100);
        foreach (var name in names)
            patients.With(Cohort.Field(name, ","), row => row % 7);
        var draft = Draft(patients.Csv());
        Assert.Equal(names.Select(Names.Tidy), Parse(draft).Covariates.Skip(2).Select(Names.Tidy));
        Assert.DoesNotContain('\u001B', draft);
    }

    [Theory]
    [InlineData("x1", null, "'x1' cannot be the treatment")]
    [InlineData("a", "a", "'a' cannot be the outcome")]
    [InlineData(null, "x11", "Did you mean 'x1'?")]
    public void A_choice_that_cannot_run_is_refused(string? treatment, string? outcome, string expected) =>
        Assert.Contains(
            expected,
            Assert.Throws<InputException>(() => Draft(new Patients(100).Csv(), treatment, outcome)).Message
        );

    [SkippableTheory]
    [InlineData("ACTG175.txt", "treat")]
    [InlineData("lalonde.tab", "treat")]
    [InlineData("NHEFS.csv", null)]
    [InlineData("401k.csv", null)]
    public void Public_data_drafts_a_study_that_passes_its_checks(string file, string? treatment)
    {
        var study = Parse(StudyDraft.Of(Repository.PublicData(file), [], null, null, CancellationToken.None));
        Assert.Equal(treatment ?? study.Treatment.Column, study.Treatment.Column);
        Assert.Null(Assert.Single(StudyPreview.Of(study).Design.Data.Outcomes).Failure);
    }

    private string Draft(string csv, string? treatment = null, string? outcome = null) =>
        StudyDraft.Of(_folder.Write("data.csv", csv), [], treatment, outcome, CancellationToken.None);
}
