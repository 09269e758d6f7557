using System.Text;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Tests.WholeStudies;
using CounterfactualDensity.Reporting.Json;
using CounterfactualDensity.Reporting.Output;
using CounterfactualDensity.Reporting.Tests.Disclosure;

namespace CounterfactualDensity.Reporting.Tests.Output;

/// <summary>A study that chooses, counts or matches has the files of one whose data needed none of that.</summary>
public sealed class ChosenRowsOutputTests : Workbench
{
    [Fact]
    public void Where_gives_the_tables_of_a_file_with_only_those_rows()
    {
        // The rows that go have a third arm, other levels and spellings, wild values, and cells that would be refused.
        var patients = new Patients(900);
        static bool IsKept(int row) => row % 3 > 0 && row >= 60;
        patients
            .With("age", row => row < 30 ? null : row)
            .With("a", row => row % 3 == 0 ? "a third" : patients.A[row])
            .With("y", row => IsKept(row) ? patients.Y[row] : "refused")
            .With("x2", row => IsKept(row) ? Math.Sin(row) : 999)
            .With("site", row => !IsKept(row) ? (row < 9 ? "away" : "NORTH")
                : row % 4 == 0 ? "north"
                : "south")
            .With("same", row => IsKept(row) ? 1 : row)
            .With("coded", row => row % 10 == 0 ? -99 : row % 7)
            .With("w", row => IsKept(row) ? 1 + row % 4 : -1)
            .With("clinic", row => IsKept(row) ? row % 50 : null);
        string[] keys =
        [
            $"data: {{path: '{Folder["data.csv"]}', missing: [-99]}}",
            "covariates: [x1, x2, same, coded]",
            "subgroups: [site]",
            "weights: w",
            "cluster: clinic",
        ];

        var chosen = Outcome(patients, [.. keys, "where: {age: {min: 60}, a: [0, 1]}"]);
        patients.Order = [.. patients.Order.Where(IsKept)];
        var alone = Outcome(patients, keys);

        AssertSameFindings(alone, chosen);
        Assert.Equal(
            [
                "60 rows fail the test of 'age' under where and are left out.",
                "280 rows fail the test of 'a' under where and are left out.",
                .. alone.Results.Notices,
            ],
            chosen.Results.Notices
        );
        Assert.Contains(
            "56 rows have a declared missing code in 'coded', which is read as blank.",
            alone.Results.Notices
        );
    }

    [Fact]
    public void Frequencies_give_the_tables_of_the_rows_written_out_and_no_notice_of_copies()
    {
        // No two rows share a town, which would make it an identifier. The rare site has 2 rows and 7 people.
        var patients = new Patients(200)
            .With("n", row => row % 5)
            .With("town", row => $"town {row}")
            .With("site", row => row is 3 or 4 ? "rare"
                : row % 5 == 0 ? "empty"
                : "usual");
        string[] keys = ["covariates: [x1, town]", "subgroups: [site]"];

        var counted = Outcome(patients, [.. keys, "weights: {column: n, kind: frequency}"]);
        patients.Order = [.. patients.Order.SelectMany(row => Enumerable.Repeat(row, row % 5))];
        var written = Outcome(patients, keys);

        AssertSameFindings(written, counted);
        Assert.Equal(400, counted.Results.Rows);
        Assert.Equal(
            ["all", "site=rare", "site=usual"],
            counted.Results.Analyses.Select(analysis => analysis.Subgroup)
        );
        Assert.Contains(written.Results.Notices, notice => notice.Contains("exact copies"));
        Assert.DoesNotContain(counted.Results.Notices, notice => notice.Contains("exact copies"));
    }

    [Fact]
    public void A_pattern_gives_the_tables_of_its_names_and_run_json_lists_them()
    {
        var patients = new Patients().With("x3", row => row % 4);

        var matched = Outcome(patients, "covariates: ['*']", "categorical: ['?3']");
        var named = Outcome(patients, "covariates: [x1, x2, x3]", "categorical: [x3]");

        AssertSameFindings(named, matched);
        Assert.Equal(
            """{"covariates":["x1","x2","x3"],"categorical":["x3"]}""",
            new PublishedFiles(matched).Run["data"]!["matched"]!.ToJsonString()
        );
        Assert.Null(new PublishedFiles(named).Run["data"]!["matched"]);
    }

    [Fact]
    public void The_report_shows_both_tables_with_values_as_text_and_each_balance_once()
    {
        var patients = new Patients()
            .With("a", row => row % 2)
            .With("tag", row => row < 150 ? "<b>"
                : row < 500 ? "&"
                : "out");

        var run = Outcome(patients, "where: {tag: ['<b>', '&']}", "covariates: [tag]");

        var report = new PublishedFiles(run).Report;
        Assert.Contains("<th>Left out: tag is not &lt;b&gt; or &amp;<td>100<td><td>", report);
        Assert.Contains("<th>Analysed<td>500<td>250<td>250", report);
        Assert.Contains("<th>tag<small> = &lt;b&gt;</small><td>30.0%<td>30.0%<td>0.00", report);
        Assert.DoesNotContain("<caption>Balance", report);
        var json = ResultsJson.Write(run.Results);
        Assert.Equivalent(run.Results.Flow, ResultsJson.Read(new MemoryStream(json)).Flow, strict: true);
        Assert.Equivalent(run.Results.Covariates, ResultsJson.Read(new MemoryStream(json)).Covariates, strict: true);
    }

    private static void AssertSameFindings(RunOutcome expected, RunOutcome actual)
    {
        static string[] Tables(RunOutcome run) =>
            [
                .. from file in OutputFiles.Render(run.Results, run.Record)
                where file.Name.EndsWith(".csv", StringComparison.Ordinal)
                select Encoding.UTF8.GetString(file.Content),
            ];

        Assert.Equal(3, Tables(actual).Length);
        Assert.Equal(Tables(expected), Tables(actual));
        Assert.Equivalent(expected.Results.Profile, actual.Results.Profile, strict: true);
        Assert.Equivalent(expected.Results.Covariates, actual.Results.Covariates, strict: true);
    }
}
