using CounterfactualDensity.Pipeline.Tests.WholeStudies;
using CounterfactualDensity.Reporting.Tests.Disclosure;

namespace CounterfactualDensity.Reporting.Tests.Report;

public sealed class QuestionWordingTests : Workbench
{
    private readonly Patients _patients = new();

    [Fact]
    public void A_yes_or_no_outcome_is_a_risk_and_each_figure_is_in_one_row()
    {
        var report = Report(_patients.With("y", row => _patients.Y[row] > 14 ? "Yes" : "No"));
        var table = report.Split("<table").First(part => part.Contains("Adjusted p")).Split("</table>")[0];

        Assert.Equal(
            ["Risk difference", "Risk ratio", "Odds ratio"],
            table.Split("<tr><th>").Skip(2).Select(row => row.Split('<')[0])
        );
        Assert.Contains("The risk of y differs", report);
        Assert.Contains("The E-value is", report);
        Assert.DoesNotContain("Probability of exactly", report);
        Assert.DoesNotContain("Point masses", report);
    }

    [Fact]
    public void The_report_says_whom_it_describes_and_an_arms_name_stays_text()
    {
        _patients.With("a", row => _patients.A[row] == 1 ? "new<i>" : "Usual");
        var reference = "treatment: {column: a, reference: Usual}";

        Assert.Contains("The estimates describe everyone analysed.", Report(_patients, reference));
        Assert.Contains("the people with a = new&lt;i&gt;.", Report(_patients, reference, "population: treated"));
        Assert.Contains("fitted chance of every arm is above 0.1.", Report(_patients, "population: trimmed"));
    }

    [Fact]
    public void Sensitivity_has_one_sentence_with_the_tipping_point_and_one_figure_with_the_yardstick()
    {
        var files = new PublishedFiles(Outcome(_patients, "sensitivity: [1.5, 2]"));
        var section = files.Report.Split("<h3>Hidden confounding</h3>")[1].Split("<details")[0];
        var tipping = files.Estimate("tipping_point", "1", "estimate");

        Assert.Contains(FormattableString.Invariant($"by a factor of {tipping:0.0}"), section);
        Assert.Single(section.Split("<figure>").Skip(1));
        Assert.Contains(FormattableString.Invariant($"{files.Check("covariate_odds", "", "x1"):0.00} (x1)"), section);
        Assert.DoesNotContain("Hidden confounding", Report(_patients));
    }

    private string Report(Patients patients, params string[] keys) =>
        new PublishedFiles(Outcome(patients, keys)).Report;
}
