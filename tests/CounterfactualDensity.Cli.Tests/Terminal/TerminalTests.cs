using CounterfactualDensity.Cli.Terminal;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Tasks;
using CounterfactualDensity.Reporting.Tests.Output;
using Microsoft.Extensions.Time.Testing;

namespace CounterfactualDensity.Cli.Tests.Terminal;

public sealed class TerminalTests
{
    [Fact]
    public void One_analysis_shows_its_effects_and_its_caution()
    {
        var results = SampleStudy.One();

        var text = ResultsTable.Text(
            results with
            {
                Analyses = [SampleStudy.Cautioned(results.Analyses[0], "Overlap is poor.")],
            }
        );

        Assert.Matches(@"Mean, difference +-20 +-40 to 0 +0\.040 +CAUTION", text);
        Assert.Matches(@"Squared L2 distance +0\.160 +0\.100 to 0\.220", text);
        Assert.EndsWith("\nCAUTION: Overlap is poor.\n", text, StringComparison.Ordinal);
    }

    [Fact]
    public void One_analysis_shows_the_first_few_stated_intervals()
    {
        var results = SampleStudy.One();
        var analysis = results.Analyses[0];
        var contrast = analysis.Estimates.First(row => row.Estimand == Estimands.MeanDifference);
        var intervals = Enumerable
            .Range(1, 6)
            .Select(low => contrast with { Estimand = Estimands.ProbabilityDifference, Term = $"({low},inf)" });

        var text = ResultsTable.Text(
            results with
            {
                Analyses = [analysis with { Estimates = [.. analysis.Estimates, .. intervals] }],
            }
        );

        Assert.Matches(@"Probability of \(5,inf\), difference +-20 +-40 to 0", text);
        Assert.DoesNotContain("(6,inf)", text);
    }

    [Fact]
    public void Hundreds_of_analyses_stay_short_and_a_failure_among_those_left_out_is_shown()
    {
        var results = SampleStudy.Registry(outcomes: 30, subgroups: 11);
        var analyses = results
            .Analyses.Select((analysis, i) => i % 3 == 0 ? SampleStudy.Cautioned(analysis, $"Reason {i}.") : analysis)
            .ToArray();
        analyses[^1] = SampleStudy.Unavailable(analyses[^1], ResultStatus.Failed, "The outcome is constant.");

        var lines = ResultsTable.Text(results with { Analyses = analyses }).Split('\n');

        Assert.InRange(lines.Length, 20, 60);
        Assert.Contains("The report has the other 310 analyses.", lines);
        Assert.Contains("Of 330 analyses, 1 failed and 110 carry a caution.", lines);
        Assert.Contains("FAILED (outcome30, region=10): The outcome is constant.", lines);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Users_text_cannot_steer_the_terminal(int subgroups)
    {
        const string Name = "[red]\e[2J\r\nx\u009B";
        var results = SampleStudy.Of([Name], [.. new[] { "all", Name }.Take(subgroups)], [Name, "[/]"]) with
        {
            Name = Name,
            Treatment = Name,
            Notices = [Name],
        };

        var text = ResultsTable.Text(
            results with
            {
                Analyses = [.. results.Analyses.Select(analysis => SampleStudy.Cautioned(analysis, Name))],
            }
        );

        Assert.Contains("[red]\uFFFD[2J x\uFFFD", text, StringComparison.Ordinal);
        Assert.DoesNotContain(text, character => char.IsControl(character) && character != '\n');
    }

    [Fact]
    public void A_log_gets_a_few_plain_lines() =>
        Assert.Equal(
            "1 of 11 tasks done: nuisance 0/10\n6 of 11 tasks done: nuisance 5/10\n11 of 11 tasks done\n",
            Progress(width: null)
        );

    [Fact]
    public void A_terminal_gets_one_line_that_fits_and_is_wiped()
    {
        var drawn = Progress(width: 40).Split('\r');

        Assert.Contains("[###############.....] 6 of 11 tasks do", drawn);
        Assert.All(drawn, line => Assert.True(line.Length < 40 && !line.Contains('\n')));
        Assert.Equal([new string(' ', 39), ""], drawn[^2..]);
    }

    private static string Progress(int? width)
    {
        var writer = new StringWriter();
        var time = new FakeTimeProvider();
        using (var display = new ProgressDisplay(writer, width, time))
        {
            for (var done = 0; done <= 10; done++)
            {
                display.Report(
                    new RunProgress([
                        new KindProgress(TaskKind.Prepare, 1, 0, 1),
                        new KindProgress(TaskKind.Nuisance, done, 0, 10),
                    ])
                );
                time.Advance(TimeSpan.FromSeconds(1));
            }
        }

        return writer.ToString();
    }
}
