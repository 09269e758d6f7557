using System.Text;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Comparison;
using CounterfactualDensity.Reporting.Json;
using CounterfactualDensity.Reporting.Output;

namespace CounterfactualDensity.Reporting.Tests.Output;

/// <summary>Results of another release, which has an estimand that this one lacks.</summary>
public sealed class UnknownEstimandTests
{
    private static readonly StudyResults Known = SampleStudy.One();

    private static readonly byte[] Json = Encoding.UTF8.GetBytes(
        Encoding
            .UTF8.GetString(ResultsJson.Write(Known))
            .Replace("\"mean_difference\"", "\"lives_saved\"", StringComparison.Ordinal)
    );

    private readonly StudyResults _other = ResultsJson.Read(new MemoryStream(Json));

    [Fact]
    public void They_open_and_are_written_again_as_they_were()
    {
        var files = OutputFiles
            .Render(_other, SampleStudy.Record)
            .ToDictionary(file => file.Name, file => file.Content);

        Assert.Equal(Json, files[OutputFiles.Results]);
        Assert.Contains(",new,usual,lives_saved,", Encoding.UTF8.GetString(files[OutputFiles.Estimates]));
        Assert.Contains("<th>Lives saved<td>", Encoding.UTF8.GetString(files[OutputFiles.Report]));
    }

    [Fact]
    public void They_compare_by_name()
    {
        var changes = ResultsComparer.Compare(Known, _other).Estimates;

        Assert.Equal(
            [(ChangeKind.Came, "lives_saved"), (ChangeKind.Went, "mean_difference")],
            changes.Select(change => (change.Kind, change.Name.Estimand))
        );
        Assert.True(ResultsComparer.Compare(_other, ResultsJson.Read(new MemoryStream(Json))).NothingChanged);
    }

    [Fact]
    public void No_conclusion_is_drawn_from_its_interval_since_it_may_be_a_ratio()
    {
        static bool? Conclusion(Estimand estimand) =>
            ResultsComparer
                .Compare(With(estimand, lower: -1), With(estimand, lower: 0.5))
                .Estimates.SingleOrDefault()
                ?.NowSignificant;

        Assert.True(Conclusion(Estimands.MeanDifference));
        Assert.Null(Conclusion(Estimands.Named("lives_saved")));
    }

    private static StudyResults With(Estimand estimand, double lower)
    {
        var row = new EstimateRow("new", "usual", estimand, "", "")
        {
            Estimate = 1,
            Lower = lower,
            Upper = 3,
        };
        return Known with { Analyses = [Known.Analyses[0] with { Estimates = [row] }] };
    }
}
