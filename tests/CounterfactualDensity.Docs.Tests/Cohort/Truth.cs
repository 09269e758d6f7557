using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Docs.Tests.Cohort;

/// <summary>True effects on the treated: averages over both potential outcomes of many further patients.</summary>
internal static class Truth
{
    // A mean difference then has a Monte Carlo error of about 0.015 mmHg.
    private const int Draws = 2_000_000;

    private static readonly Lazy<(bool HasDiabetes, Course Standard, Course New)[]> Treated = new(DrawTreated);

    /// <param name="hasDiabetes">Null for both subgroups together.</param>
    public static double Difference(Func<Course, double> measure, bool? hasDiabetes = null) =>
        Treated
            .Value.Where(patient => hasDiabetes is null || patient.HasDiabetes == hasDiabetes)
            .Average(patient => measure(patient.New) - measure(patient.Standard));

    private static (bool, Course, Course)[] DrawTreated()
    {
        var random = new RandomStream(1, "truth");
        return
        [
            .. Enumerable
                .Range(0, Draws)
                .Select(_ => Patient.Draw(random))
                .Where(patient => patient.TakesNew)
                .Select(patient => (patient.HasDiabetes, patient.OnStandard, patient.OnNew)),
        ];
    }
}
