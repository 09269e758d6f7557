using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Docs.Tests.Cohort;

/// <summary>What would happen to a patient under one therapy.</summary>
/// <param name="Pressure">Systolic, at 12 weeks, in whole mmHg.</param>
/// <param name="StrokeRate">A year, and constant in time.</param>
internal sealed record Course(double Pressure, double StrokeRate)
{
    public double StrokeRisk(double years) => 1 - Math.Exp(-StrokeRate * years);
}

/// <summary>
/// A simulated patient with hypertension, and both potential outcomes. Against the standard drug, the new one lowers
/// the pressure of those who respond and leaves the rest as much higher. Response is not recorded and plays no part
/// in prescribing, so the recorded covariates hold every confounder.
/// </summary>
internal sealed record Patient
{
    private const double ResponseMmHg = 13;

    public required double Age { get; init; }

    public required bool IsFemale { get; init; }

    public required bool HasDiabetes { get; init; }

    public required string Smoking { get; init; }

    /// <summary>It affects the outcome but not the therapy, so that its blanks hide no confounding.</summary>
    public required double Bmi { get; init; }

    public required double Egfr { get; init; }

    public required double BaselinePressure { get; init; }

    public required bool TakesNew { get; init; }

    public required Course OnStandard { get; init; }

    public required Course OnNew { get; init; }

    public Course Observed => TakesNew ? OnNew : OnStandard;

    public static Patient Draw(RandomStream random)
    {
        var age = Math.Round(40 + (50 * (random.NextUniform() + random.NextUniform()) / 2));
        var isFemale = random.NextUniform() < 0.48;
        var hasDiabetes = random.NextUniform() < Logistic(-0.8 + (0.02 * (age - 65)));
        var smoking = random.NextUniform() switch
        {
            < 0.5 => "never",
            < 0.8 => "former",
            _ => "current",
        };
        var diabetes = hasDiabetes ? 1 : 0;
        var smokes = smoking == "current" ? 1 : 0;
        var bmi = Math.Round((27 + (2 * diabetes)) * Math.Exp(0.14 * random.NextNormal()), 1);
        var usualEgfr = 74 - (0.8 * (age - 65)) - (6 * diabetes);
        var egfr = Math.Round(Math.Clamp(usualEgfr + (17 * random.NextNormal()), 15, 125));
        var baseline = Math.Round(158 + (0.2 * (age - 65)) + (10 * random.NextNormal()));

        // The new drug is all but withheld below an eGFR of 60, which is what makes overlap poor.
        var kidneys = Logistic((egfr - 60) / 2.5);
        var preference = Logistic(0.1 + (0.035 * (baseline - 158)) - (0.02 * (age - 65)) + (0.3 * diabetes));
        var takesNew = random.NextUniform() < kidneys * preference;

        var expected = 143 + (0.45 * (baseline - 158)) + (0.1 * (age - 65)) - (0.06 * (egfr - 72));
        var standard = expected + (2 * diabetes) + (0.2 * (bmi - 28)) + (6 * random.NextNormal());
        var responds = random.NextUniform() < (hasDiabetes ? 0.35 : 0.56);
        var frailty = Math.Exp((0.04 * (age - 65)) + (0.4 * diabetes) + (0.4 * smokes) - (isFemale ? 0.2 : 0));
        return new Patient
        {
            Age = age,
            IsFemale = isFemale,
            HasDiabetes = hasDiabetes,
            Smoking = smoking,
            Bmi = bmi,
            Egfr = egfr,
            BaselinePressure = baseline,
            TakesNew = takesNew,
            OnStandard = CourseAt(standard, frailty),
            OnNew = CourseAt(standard + (responds ? -ResponseMmHg : ResponseMmHg), frailty),
        };
    }

    public static double Logistic(double logOdds) => 1 / (1 + Math.Exp(-logOdds));

    // The rate rises only above 140 mmHg, so a wider spread about the same mean brings more strokes.
    private static Course CourseAt(double pressure, double frailty) =>
        new(Math.Round(pressure), 0.02 * frailty * Math.Exp(0.055 * Math.Max(0, pressure - 140)));
}
