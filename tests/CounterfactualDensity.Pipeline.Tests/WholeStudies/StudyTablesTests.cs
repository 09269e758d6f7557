using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

/// <summary>The flow of rows and the covariates by arm, against counts and means of the rows themselves.</summary>
public sealed class StudyTablesTests : Workbench
{
    [Fact]
    public void The_flow_counts_each_row_once()
    {
        var patients = new Patients()
            .With("age", row => row < 10 ? null : row)
            .With("site", row => row < 150 ? "east" : "west")
            .With("n", row => row < 170 ? 0 : 2)
            .With("a", row => row < 180 ? null : row % 3 / 2);
        patients.With("y", row => row < 210 ? null : patients.Y[row]);

        var results = Run(patients, "where: {age: {min: 100}, site: west}", "weights: {column: n, kind: frequency}");

        Assert.Equal(
            [
                "Read   600",
                "Where age at least 100 100",
                "Where site west 50",
                "ZeroWeight n  20",
                "People n  860",
                "NoTreatment a  20",
                "Analysed   840 560 280",
                "Observed y  780 520 260",
            ],
            results.Flow!.Select(step =>
                $"{step.Stage} {step.Column} {step.Test} {string.Join(' ', step.ArmRows.Prepend(step.Rows))}"
            )
        );
        Assert.Equal(20, results.Profile!.LeftOut);
    }

    [Fact]
    public void The_flow_counts_the_trimmed_rows_of_each_arm()
    {
        // Of the first 600 rows, 1 in 50 is treated.
        var patients = new Patients(1500)
            .With("ward", row => row < 600 ? "closed" : "open")
            .With("a", row => row % (row < 600 ? 50 : 2) == 0 ? 1 : 0);

        var flow = Run(patients, "covariates: [ward]", "population: trimmed").Flow!;

        var trimmed = flow.Single(step => step.Stage == FlowStage.Trimmed);
        Assert.Equal([588, 12], trimmed.ArmRows);
        Assert.Equal(600, trimmed.Rows);
    }

    [Theory]
    [InlineData("all")]
    [InlineData("treated")]
    public void Figures_are_exact_before_weighting_and_near_the_populations_after_it(string population)
    {
        var patients = new Patients(4000);
        var x = patients.X;
        (string Column, CovariateFigure Figure, string Level, Func<int, double?> Value)[] expected =
        [
            ("kg", CovariateFigure.Mean, "", row => row % 10 == 0 ? null : 50 + 40 * x[row]),
            ("kg", CovariateFigure.Blank, "", row => row % 10 == 0 ? 1 : 0),
            ("old", CovariateFigure.Level, "1", row => row % 9 > 0 && x[row] > 0.7 ? 1 : 0),
            ("old", CovariateFigure.Blank, "", row => row % 9 == 0 ? 1 : 0),
            ("stage", CovariateFigure.Level, "early", row => x[row] < 0.3 ? 1 : 0),
            ("stage", CovariateFigure.Level, "late", row => x[row] < 0.3 ? 0 : 1),
            ("day", CovariateFigure.MeanDate, "", row => (int)(20 * x[row])),
        ];
        patients
            .With("kg", row => expected[0].Value(row))
            .With("old", row => row % 9 == 0 ? null : expected[2].Value(row))
            .With("stage", row => x[row] < 0.3 ? "early" : "late")
            .With("day", row => $"1970-01-{1 + (int)(20 * x[row]):00}");

        var table = Run(patients, "covariates: [kg, old, stage, day]", $"population: {population}").Covariates!;

        Assert.Equal(
            expected.Select(row => (row.Column, row.Figure, row.Level)),
            table.Rows.Select(row => (row.Column, row.Figure, row.Level))
        );
        Assert.Equal([true, false], table.Rows.Where(row => row.Sd.Count > 0).Select(row => row.IsApproximate));
        foreach (var (row, value) in table.Rows.Zip(expected.Select(own => own.Value)))
        {
            double[] In(int? arm) =>
                [
                    .. patients
                        .Order.Where(own => patients.A[own] == (arm ?? patients.A[own]))
                        .Select(value)
                        .OfType<double>(),
                ];
            double Variance(double[] values) => values.Average(own => own * own) - Math.Pow(values.Average(), 2);

            var spread = Math.Sqrt((Variance(In(0)) + Variance(In(1))) / 2);
            var target = In(population == "all" ? null : 1).Average();
            Assert.Equal(In(0).Average(), row.Before[0]!.Value, 1e-10);
            Assert.Equal(In(1).Average(), row.Before[1]!.Value, 1e-10);
            Assert.Equal((In(1).Average() - In(0).Average()) / spread, row.DifferenceBefore!.Value, 1e-3);
            Assert.Equal(target, row.After[0]!.Value, 0.07 * spread);
            Assert.Equal(target, row.After[1]!.Value, (population == "all" ? 0.07 : 1e-5) * spread);
            Assert.Equal((row.After[1] - row.After[0])!.Value / spread, row.DifferenceAfter!.Value, 1e-3);
        }
    }

    [Fact]
    public void The_weights_are_those_of_the_most_complete_outcome_and_many_covariates_are_cut_to_fifty()
    {
        var patients = new Patients(300);
        patients.With("gappy", row => row % 5 == 0 ? null : patients.Y[row]);
        for (var index = 0; index < 60; index++)
            patients.With($"noise{index}", row => Math.Sin(row * (index + 1.5)));

        var table = Run(patients, "outcomes: [gappy, y]", "covariates: ['noise*', x1]", "folds: 2").Covariates!;

        Assert.Equal("y", table.Outcome);
        Assert.Equal(11, table.NotShown);
        Assert.Equal(50, table.Rows.Count);
        Assert.Equal("x1", table.Rows[^1].Column);
    }
}
