using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Pipeline.StudyFiles;

namespace CounterfactualDensity.Distributed.Tests.Schedules;

public sealed class FitCheckTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private string? _copy;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_file_past_the_limit_is_not_read()
    {
        using (var file = File.Create(_folder["cohort.csv"]))
            file.SetLength(FitCheck.MostBytes + 1);

        Assert.Contains("too large to check", Check("x"));
        Assert.Null(_copy);
    }

    [Theory]
    [InlineData(100, null)]
    [InlineData(Planner.MostCheckedRows + 1, "too many rows")]
    public void Columns_are_checked_at_any_length_and_no_copy_is_left(int rows, string? warning)
    {
        var lines = Enumerable.Range(0, rows).Select(row => $"{row % 2},{row % 7},{row % 5}");
        File.WriteAllLines(_folder["cohort.csv"], lines.Prepend("a,y,x"));

        Assert.StartsWith("cohort.csv has no column 'xx'", Assert.Throws<InputException>(() => Check("xx")).Message);
        Assert.False(Path.Exists(_copy));
        Assert.Matches(warning ?? "^$", Check("x") ?? "");
        Assert.False(Path.Exists(_copy));
    }

    [Fact]
    public void A_refusal_is_held_to_the_floor_on_small_cells()
    {
        var lines = Enumerable.Range(0, 100).Select(row => $"{(row < 7 ? "rare" : "usual")},{row % 7},{row % 5}");
        File.WriteAllLines(_folder["cohort.csv"], lines.Prepend("a,y,x"));

        Assert.Contains("'rare'", Assert.Throws<InputException>(() => Check("x")).Message);
        Assert.DoesNotContain("rare", Assert.Throws<InputException>(() => Check("x", floor: 10)).Message);
    }

    private string? Check(string covariate, int floor = 0)
    {
        var settings = new IntakeSettings([DataLocation.Parse(_folder.Root)], long.MaxValue, floor);
        var real = Planner.OfStudies();
        var watched = real with
        {
            Check = (local, cancellation) =>
            {
                _copy = local.Data.Location;
                real.Check(local, cancellation);
            },
        };
        var study = StudyFile.Parse(
            $"{{data: '{_folder["cohort.csv"]}', treatment: a, outcomes: [y], covariates: [{covariate}]}}",
            "study"
        );

        // With no store to write to.
        var intake = new DataIntake(null!, null!, settings, TimeProvider.System);
        return new FitCheck(intake, settings, watched).Run(study, "default", default);
    }
}
