using CounterfactualDensity.Learners;
using CounterfactualDensity.Reporting.Methods;
using CounterfactualDensity.Reporting.Tests.Output;

namespace CounterfactualDensity.Reporting.Tests.Methods;

/// <summary>The paragraph follows the run's record, and not the machine or the release that writes it.</summary>
public sealed class RecordedMethodsTests
{
    [Theory]
    [InlineData(true, "(LightGBM; Ke et al. 2017)")]
    [InlineData(false, "(ML.NET FastTree; Friedman 2001)")]
    public void The_engine_and_the_version_are_the_records(bool lightGbm, string expected)
    {
        var engine = lightGbm ? BoostingEngine.LightGbm : BoostingEngine.FastTree;
        var record = SampleStudy.Record with { Request = SampleStudy.Record.Request with { Engine = engine } };
        var text = MethodsParagraph.Of(SampleStudy.One(), record).Text;

        Assert.Contains(expected, text);
        Assert.Contains("cfdensity version 1.2.3 ", text);
    }

    [Fact]
    public void A_study_says_so_once_its_training_folds_exceed_the_budget()
    {
        static string Of(long rows) =>
            MethodsParagraph.Of(SampleStudy.One() with { Rows = rows }, SampleStudy.Record).Text;

        Assert.DoesNotContain("a sample of", Of(150_000));
        Assert.Contains("trained on a sample of at least 1,000,000 records", Of(10_000_000));
    }
}
