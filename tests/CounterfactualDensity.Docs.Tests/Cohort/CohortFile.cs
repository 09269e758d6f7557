using System.Text;
using CounterfactualDensity.Numerics;
using static System.FormattableString;

namespace CounterfactualDensity.Docs.Tests.Cohort;

/// <summary>The text of examples/cohort.csv: simulated patients, as a registry would export them.</summary>
internal static class CohortFile
{
    public const int Rows = 4000;

    private const int Seed = 1;
    private const int NotMeasured = 999;
    private const int EnrolmentDays = 5 * 365;
    private const string Header =
        "patient_id,index_date,age,sex,diabetes,smoking,bmi,egfr,sbp_baseline,therapy,sbp_12w,followup_years,status";

    private static readonly DateOnly Opened = new(2018, 1, 1);
    private static readonly DateOnly Closed = new(2024, 12, 31);

    public static string Text()
    {
        var patients = new RandomStream(Seed, "patients");
        var records = new RandomStream(Seed, "records");
        var text = new StringBuilder(Header).Append('\n');
        for (var row = 1; row <= Rows; row++)
            text.AppendJoin(',', Cells(row, Patient.Draw(patients), records)).Append('\n');
        return text.ToString();
    }

    // Missed visits and dropping out depend on recorded covariates alone, as the estimator assumes.
    private static string[] Cells(int row, Patient patient, RandomStream random)
    {
        var entered = Opened.AddDays(random.NextIndex(EnrolmentDays));
        var lacksBmi = random.NextUniform() < 0.06;
        var missesVisit = random.NextUniform() < Patient.Logistic(-2.8 - (0.03 * (patient.Age - 65)));
        var stroke = WaitingTime(patient.Observed.StrokeRate, random);
        var dropout = WaitingTime(patient.Smoking == "current" ? 0.09 : 0.05, random);
        var censoring = Math.Min(dropout, (Closed.DayNumber - entered.DayNumber) / 365.25);
        return
        [
            Invariant($"P{row:00000}"),
            Invariant($"{entered:yyyy-MM-dd}"),
            Invariant($"{patient.Age}"),
            patient.IsFemale ? "F" : "M",
            patient.HasDiabetes ? "Yes" : "No",
            patient.Smoking,
            lacksBmi ? "" : Invariant($"{patient.Bmi:0.0}"),
            Invariant($"{patient.Egfr}"),
            Invariant($"{patient.BaselinePressure}"),
            patient.TakesNew ? "new" : "standard",
            Invariant($"{(missesVisit ? NotMeasured : patient.Observed.Pressure)}"),
            Invariant($"{Math.Min(stroke, censoring):0.000}"),
            stroke <= censoring ? "stroke" : "censored",
        ];
    }

    private static double WaitingTime(double rate, RandomStream random) => -Math.Log(random.NextUniform()) / rate;
}
