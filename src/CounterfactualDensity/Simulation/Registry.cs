using CounterfactualDensity.Numerics;
using static CounterfactualDensity.Simulation.RegistryShape;

namespace CounterfactualDensity.Simulation;

/// <param name="Levels">For a text column, what its values 0, 1, ... stand for.</param>
internal sealed record SimulatedColumn(string Name, int Decimals = 0, IReadOnlyList<string>? Levels = null);

/// <summary>
/// A patient registry with three arms, 20 covariates, 20 outcomes, a time to an event and hospitals as clusters, whose
/// truth is known.
/// </summary>
internal static class Registry
{
    public const string Name = "registry";
    public const int YoungestAge = 30;
    public const int Ages = 60;
    private const int Labs = 8;

    public static IReadOnlyList<string> Arms { get; } = ["usual", "drug", "surgery"];

    public static IReadOnlyList<SimulatedColumn> Covariates { get; } =
    [
        new("age"),
        new("sex", Levels: ["M", "F"]),
        new("region", Levels: ["north", "east", "south", "west"]),
        new("smoking", Levels: ["never", "former", "current"]),
        new("severity", 3),
        new("frailty", 3),
        new("bmi", 1),
        new("insurance", Levels: ["public", "private", "none"]),
        new("diabetes"),
        new("admissions"),
        new("income"),
        new("education", Levels: ["primary", "secondary", "tertiary"]),
        .. Enumerable.Range(1, Labs).Select(lab => new SimulatedColumn($"lab{lab}", 2)),
    ];

    public static IReadOnlyList<RegistryOutcome> Outcomes { get; } =
    [
        new("systolic", Normal, 135, 15, -0.4, 0),
        new("diastolic", Normal, 82, 9, -0.2, 0),
        new("cholesterol", Normal, 5.4, 0.8, -0.5, -0.1) { BlankLogOdds = -2 },
        new("weight_change", Normal, 0, 4, 0.2, -0.6),
        new("walk_distance", Normal, 400, 60, 0.1, 0.5) { BlankLogOdds = -1 },
        new("quality_of_life", Normal, 60, 8, 0.3, 0.3) { BlankLogOdds = -0.7 },
        new("haemoglobin", Normal, 13.5, 1.3, 0, 0),
        new("sodium", Normal, 140, 3, 0, 0) { BlankLogOdds = -1.5 },
        new("length_of_stay", LogNormal, 1.6, 0.6, -0.1, 0.7),
        new("total_cost", LogNormal, 8.5, 1.2, 0.2, 0.6),
        new("crp", LogNormal, 1.5, 1.1, -0.4, 0.2) { BlankLogOdds = -1.2 },
        new("creatinine", LogNormal, 4.4, 0.3, 0.2, 0),
        new("triglycerides", LogNormal, 0.4, 0.5, 0, 0),
        new("ferritin", LogNormal, 4.6, 1.1, 0, 0) { BlankLogOdds = -1 },
        new("drug_cost", LogNormal, 6, 1.2, 0.6, -0.2) { ZeroLogOdds = -1 },
        new("rehab_cost", LogNormal, 7, 1.1, 0, 0.8) { ZeroLogOdds = 0.3 },
        new("sick_leave", LogNormal, 2.8, 0.7, -0.3, 0.4) { ZeroLogOdds = -0.5, BlankLogOdds = -1.5 },
        new("home_care_hours", LogNormal, 3.2, 0.6, -0.2, -0.3) { ZeroLogOdds = 0 },
        new("dental_cost", LogNormal, 5.5, 1.1, 0, 0) { ZeroLogOdds = -0.2 },
        new("readmitted", Binary, 0, 0, -0.3, 0.3) { ZeroLogOdds = 1.2 },
    ];

    /// <summary>
    /// The hospital, the arm, the covariates, the outcomes and the follow-up, as in <see cref="Stream"/>.
    /// </summary>
    public static IReadOnlyList<SimulatedColumn> Columns { get; } =
    [
        new("hospital"),
        new("therapy", Levels: Arms),
        .. Covariates,
        .. Outcomes.Select(outcome => new SimulatedColumn(outcome.Name, 4)),
        .. RegistryFollowUp.Columns,
    ];

    /// <summary>
    /// One buffer, overwritten for each row. NaN is a blank. There is a hospital for every 50 rows, from 20 to 2,000.
    /// </summary>
    public static IEnumerable<double[]> Stream(long rows, long seed)
    {
        var random = new RandomStream(seed, "simulate/registry");
        var followUps = new RandomStream(seed, "simulate/registry/follow-up");

        // A hospital's taste for surgery is independent of its results, so it correlates rows without confounding them.
        var hospitals = new (double Taste, double[] ResultByArm)[Math.Clamp(rows / 50, 20, 2000)];
        for (var hospital = 0; hospital < hospitals.Length; hospital++)
        {
            var taste = random.NextNormal();
            var results = new double[Arms.Count];
            for (var arm = 0; arm < results.Length; arm++)
                results[arm] = random.NextNormal();
            hospitals[hospital] = (taste, results);
        }

        var row = new double[Columns.Count];
        for (var done = 0L; done < rows; done++)
        {
            var hospital = random.NextIndex(hospitals.Length);
            var age = YoungestAge + random.NextIndex(Ages);
            var female = random.NextIndex(2);
            var region = random.NextIndex(4);
            var smoking = random.NextIndex(3);
            var severity = random.NextNormal();
            var frailty = random.NextNormal();
            var drug = Math.Exp(-0.2 + 0.4 * severity + 0.01 * (age - 60) + (smoking == 2 ? 0.3 : 0));
            var surgery = Math.Exp(
                -0.5
                    + 0.5 * severity
                    - 0.3 * frailty
                    - 0.01 * (age - 60)
                    + (region == 0 ? 0.4 : 0)
                    + 0.2 * hospitals[hospital].Taste
            );
            var ticket = random.NextUniform() * (1 + drug + surgery);
            var arm =
                ticket < 1 ? 0
                : ticket < 1 + drug ? 1
                : 2;
            ReadOnlySpan<double> start =
            [
                hospital + 1,
                arm,
                age,
                female,
                region,
                smoking,
                severity,
                frailty,
                Blank(0.1, 27 * Math.Exp(0.15 * random.NextNormal())),
                Blank(0.05, random.NextIndex(3)),
                random.NextUniform() < age / 400.0 ? 1 : 0,
                Math.Floor(-Math.Exp(0.3 * frailty) * Math.Log(random.NextUniform())),
                Blank(0.2, 40_000 * Math.Exp(0.6 * random.NextNormal())),
                Blank(0.15, random.NextIndex(3)),
            ];
            start.CopyTo(row);
            var column = start.Length;
            for (var lab = 0; lab < Labs; lab++)
                row[column++] = Blank(0.04 * lab, (lab < 3 ? 0.5 * severity : 0) + random.NextNormal());
            var illness = (2 * severity + 2 * frailty + hospitals[hospital].ResultByArm[arm]) / 3;
            foreach (var outcome in Outcomes)
                row[column++] = outcome.Draw(arm, age, female == 1, severity, illness, random);
            var (years, cause) = RegistryFollowUp.Draw(arm, severity, illness, followUps);
            row[^2] = years;
            row[^1] = (int)cause;
            yield return row;
        }

        double Blank(double share, double value) => random.NextUniform() < share ? double.NaN : value;
    }
}
