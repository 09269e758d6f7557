namespace CounterfactualDensity.Docs.Tests.Cohort;

public sealed class CohortTests
{
    [Fact]
    public void The_example_file_is_what_its_generator_writes()
    {
        var path = Repository.PathOf("examples/cohort.csv");
        if (Redrawing.IsOn)
            File.WriteAllText(path, CohortFile.Text());

        Assert.True(File.ReadAllText(path) == CohortFile.Text(), $"examples/cohort.csv differs. {Redrawing.Advice}");
    }

    [Fact]
    public void The_true_effect_is_in_the_tail_and_not_in_the_mean()
    {
        Assert.InRange(Truth.Difference(course => course.Pressure), -0.5, 0.5);
        Assert.InRange(Truth.Difference(course => course.Pressure > 160 ? 1 : 0), 0.1, 0.2);
    }
}
