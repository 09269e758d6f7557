using CounterfactualDensity.Data.Tests.Samples;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

public sealed class SavedFormTests : Workbench
{
    /// <summary>The runs share a store, so a form whose columns are the same bytes costs no fit.</summary>
    [Fact]
    public void Each_form_gives_the_estimates_of_the_clean_file()
    {
        RunOutcome Analyse(Func<byte[]> form)
        {
            File.WriteAllBytes(Folder["data"], form());
            return RunFile(
                Folder["data"],
                $"data: {{path: '{Folder["data"]}', missing: -99}}",
                "treatment: arm",
                "outcomes: cost",
                "covariates: [age, région, entered, smoker]"
            );
        }

        var clean = Analyse(Cohort.Forms["clean"]).Results;
        Assert.NotNull(clean.Difference().Se);
        Assert.All(Cohort.Forms, form =>
        {
            var outcome = Analyse(form.Value);
            Assert.Equal(clean.Analysis().Numbers(), outcome.Results.Analysis().Numbers());
            Assert.Equal(0, outcome.Computed(TaskKind.Propensity));
        });
    }

    [Fact]
    public void Arms_typed_in_several_cases_are_joined_and_lone_letters_get_a_notice()
    {
        var patients = new Patients(200);
        patients
            .With("a", row => (patients.A[row], row % 3) switch
                {
                    (1, 0) => "NEW",
                    (1, _) => "New",
                    _ => "usual",
                })
            .With("sex", row => "FMm"[row % 3]);
        var results = Run(
            patients,
            "treatment: {column: a, reference: Usual}",
            "subgroups: sex",
            "learner: forest",
            "models: {sizes: 1}"
        );
        Assert.Equal(("New", "usual"), (results.Difference().Arm, results.Difference().Reference));
        Assert.StartsWith(
            "Column 'sex' has levels that differ only in case",
            Assert.Single(results.Notices, notice => notice.Contains("in case", StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData("[t, t]", "category number")]
    [InlineData("[T]", "number category")]
    [InlineData("[t, T]", "category category")]
    public void Categorical_marks_the_columns_that_it_names(string listed, string types)
    {
        var patients = new Patients(100).With("t", row => row % 3).With("T", row => row % 5);
        var columns = Outcome(
            patients,
            "covariates: [t, T]",
            $"categorical: {listed}",
            "learner: forest",
            "models: {sizes: 1}"
        ).Record.Data.Columns;
        Assert.Equal(types, string.Join(' ', columns.TakeLast(2).Select(column => column.Type)));
    }
}
