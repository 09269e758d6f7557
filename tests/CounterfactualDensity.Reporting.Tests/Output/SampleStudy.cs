using System.Globalization;
using CounterfactualDensity.Data;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Reporting.Tests.Output;

/// <summary>
/// Made-up results with every part filled in, as bulky as a real study's: 15 candidates, 20 covariates, wavy curves.
/// </summary>
internal static class SampleStudy
{
    public static RunRecord Record { get; } =
        new(
            "1.2.3",
            new RunRequest(
                new Study
                {
                    Data = new DataSpec("cohort.csv", new ReadOptions()),
                    Treatment = new TreatmentSpec("therapy"),
                    Outcomes = [new OutcomeSpec("cost")],
                    Covariates = ["age"],
                },
                new string('a', 64),
                BoostingEngine.LightGbm
            ),
            new DataRecord(
                new ReadOptions
                {
                    Format = "text",
                    Delimiter = "semicolon",
                    Decimal = ",",
                    HeaderLine = 3,
                },
                2000,
                [new ColumnRecord("age", "number")]
            ),
            new DateTimeOffset(2026, 1, 2, 3, 4, 5, TimeSpan.FromHours(1)),
            1.25,
            [
                new TaskTally(TaskKind.Prepare, 0, 1, 0, 0),
                new TaskTally(TaskKind.Nuisance, 5, 10, 0, 0.75),
                new TaskTally(TaskKind.Effect, 2, 0, 1, 0.01),
            ]
        );

    private static readonly OutcomeScale Scale = new(OutcomeTransform.Log, 10, 100_000);

    public static StudyResults One(string outcome = "cost", params string[] arms) =>
        Of([outcome], ["all"], arms.Length > 0 ? arms : ["usual", "new"]);

    public static StudyResults Registry(int outcomes, int subgroups) =>
        Of(
            [.. Enumerable.Range(1, outcomes).Select(i => "outcome" + Text(i))],
            ["all", .. Enumerable.Range(1, subgroups - 1).Select(i => "region=" + Text(i))],
            ["usual", "new", "both"]
        );

    public static StudyResults Of(string[] outcomes, string[] subgroups, string[] arms) =>
        new(
            "registry",
            0.95,
            "therapy",
            arms,
            arms[0],
            2000,
            [.. outcomes.Select(name => new OutcomeSummary(name, "log", Scale.Low, Scale.High, null, [0], true))],
            [
                .. outcomes.SelectMany(
                    (outcome, i) =>
                        subgroups.Select((subgroup, j) => Analysis(outcome, subgroup, arms, shift: 10 * (i - 2) + j))
                ),
            ],
            ["3 rows have no treatment and were left out."]
        );

    public static AnalysisResult Unavailable(AnalysisResult analysis, ResultStatus status, string note) =>
        new(analysis.Outcome, analysis.Subgroup, status, note, null)
        {
            Estimates =
            [
                .. analysis
                    .Estimates.Where(row => row.Estimand == Estimands.MeanDifference)
                    .Select(row => new EstimateRow(row.Arm, row.Reference, row.Estimand, "", "")
                    {
                        Status = status,
                        Note = note,
                    }),
            ],
        };

    public static AnalysisResult Cautioned(AnalysisResult analysis, string note) =>
        analysis with
        {
            Status = ResultStatus.Caution,
            Note = note,
            Estimates = [.. analysis.Estimates.Select(row => row with { Status = ResultStatus.Caution, Note = note })],
            Diagnostics =
            [
                .. analysis.Diagnostics,
                new DiagnosticRow("", "overlap", "", 0.4, 0.1, ResultStatus.Caution, note),
            ],
        };

    private static AnalysisResult Analysis(string outcome, string subgroup, string[] arms, double shift)
    {
        var sizes = Enumerable.Range(1, 15).ToArray();
        double[] y = [.. Enumerable.Range(0, 201).Select(i => Scale.FromUnit(i / 200.0))];
        double[] shares = [.. y.Select(Scale.ToUnit)];
        return new AnalysisResult(outcome, subgroup, ResultStatus.Ok, "", 2000)
        {
            Estimates =
            [
                .. arms.SelectMany(arm => Summaries(arm, "", "", 300)),
                .. arms.Skip(1)
                    .SelectMany(arm =>
                        Summaries(arm, arms[0], "_difference", shift)
                            .Concat([
                                Row(arm, arms[0], Estimands.Distance, "", "l2", 0.16, 0.03),
                                new EstimateRow(arm, arms[0], Estimands.EqualityTest, "", "")
                                {
                                    PValue = 0.0001,
                                    PAdjusted = 0.0004,
                                },
                            ])
                    ),
                .. arms.SelectMany(arm =>
                    sizes[..6]
                        .Select(term => Row(arm, "", Estimands.Coefficient, Model(6), Text(term), 0.8 / term, 0.02))
                ),
                .. arms.SelectMany(arm =>
                    sizes.SelectMany(size =>
                        new[]
                        {
                            Row(arm, "", Estimands.Risk, Model(size), "", 1.0 / size - 2, 0.02),
                            new EstimateRow(arm, "", Estimands.Weight, Model(size), "")
                            {
                                Estimate = size == 6 ? 1 : 0,
                            },
                            Row(arm, "", Estimands.ModelDistance, Model(size), "l2", 0.5 / size, 0.02),
                        }
                    )
                ),
            ],
            Densities =
            [
                .. arms.Select((arm, i) => Curve(arm, "", y, u => Bump(u, i))),
                .. arms.Skip(1).Select((arm, i) => Curve(arm, arms[0], y, u => Bump(u, i + 1) - Bump(u, 0))),
            ],
            Distributions =
            [
                .. arms.Select(
                    (arm, i) =>
                        new DistributionCurve(
                            arm,
                            y,
                            Smooth(shares, i, 0),
                            Smooth(shares, i, -0.03),
                            Smooth(shares, i, 0.03)
                        )
                ),
            ],
            Models =
            [
                .. arms.SelectMany(arm =>
                    sizes.Select(size => new ModelResult(
                        arm,
                        Model(size),
                        size == 6,
                        ResultStatus.Ok,
                        "",
                        ["1"],
                        [0.8],
                        [0.02],
                        [0.7],
                        size == 6
                            ?
                            [
                                [0.0004],
                            ]
                            : []
                    ))
                ),
            ],
            Diagnostics =
            [
                .. arms.SelectMany(arm =>
                    Enumerable
                        .Range(1, 20)
                        .Select(i => new DiagnosticRow(
                            arm,
                            "balance_after",
                            "covariate" + Text(i),
                            0.004 * i,
                            0.1,
                            ResultStatus.Ok,
                            ""
                        ))
                ),
            ],
            Overlap =
            [
                .. arms.Select(arm => new OverlapHistogram(
                    arm,
                    [null, .. Enumerable.Range(1, 19).Select(i => (double?)i / 190)],
                    [.. Enumerable.Range(0, 20).Select(i => (double?)(19 - i) / 190)]
                )),
            ],
        };
    }

    private static IEnumerable<EstimateRow> Summaries(string arm, string reference, string suffix, double value) =>
        [
            Row(arm, reference, Estimands.Named(Estimands.Mean + suffix), "", "", value, 10),
            Row(arm, reference, Estimands.Named(Estimands.Atom + suffix), "", "0", 0.2, 0.01),
            .. new[] { "0.1", "0.25", "0.5", "0.75", "0.9" }.Select(
                (term, i) =>
                    Row(arm, reference, Estimands.Named(Estimands.Quantile + suffix), "", term, value * (i + 1), 20)
            ),
        ];

    private static EstimateRow Row(
        string arm,
        string reference,
        Estimand estimand,
        string model,
        string term,
        double value,
        double se
    ) =>
        new(arm, reference, estimand, model, term)
        {
            Estimate = value,
            Se = se,
            Lower = value - 2 * se,
            Upper = value + 2 * se,
            PValue = 0.04,
            PAdjusted = 0.3,
            PHolm = 0.3,
            PBenjaminiHochberg = 0.1,
            PlugIn = value / 3,
        };

    private static DensityCurve Curve(string arm, string reference, double[] y, Func<double, double> onUnit)
    {
        double[] At(double offset) =>
            [
                .. y.Select(value =>
                    (onUnit(Scale.ToUnit(value)) + offset * (1 + 0.3 * Math.Cos(40 * Scale.ToUnit(value))))
                    * Scale.Jacobian(value)
                ),
            ];
        return new DensityCurve(
            arm,
            reference,
            Model(6),
            y,
            At(0),
            At(-0.1),
            At(0.1),
            At(-0.15),
            At(0.15),
            reference.Length > 0 ? [new DifferingRange(1234.5, 5678.9, true)] : []
        );
    }

    private static double Bump(double u, int arm) => 2.6 * Math.Exp(-Math.Pow((u - 0.45 - 0.04 * arm) / 0.17, 2));

    private static double[] Smooth(double[] shares, int arm, double offset) =>
        [.. shares.Select(u => Math.Pow(u * u * (3 - 2 * u), 1 + 0.2 * arm) + offset)];

    private static string Model(int size) => "series/cosine/l2/" + Text(size);

    private static string Text(int number) => number.ToString(CultureInfo.InvariantCulture);
}
