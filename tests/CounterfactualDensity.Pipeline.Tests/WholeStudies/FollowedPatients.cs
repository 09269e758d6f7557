using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

internal static class FollowedPatients
{
    public const string Outcome = "outcomes: [{column: years, event: died, horizon: 4, times: [1, 4]}]";

    /// <summary>The true risk. The hazard is 0.2 exp(x1 - a / 2), and x1 is uniform.</summary>
    public static double Risk(int arm, double years) =>
        Enumerable.Range(0, 1000).Average(x => 1 - Math.Exp(-years * Rate((x + 0.5) / 1000, arm)));

    /// <summary>Adds the columns years and died. Drop-out rises with x1 too, and follow-up ends at 6.</summary>
    public static Patients Followed(this Patients patients, double dropOut = 0.1)
    {
        var random = new RandomStream(3, "follow-up");
        var death = patients.X.Zip(patients.A, (x, arm) => -Math.Log(random.NextUniform()) / Rate(x, arm)).ToArray();
        var end = Array.ConvertAll(patients.X, x =>
            Math.Min(-Math.Log(random.NextUniform()) / (dropOut * Math.Exp(x)), 6)
        );
        return patients
            .With("years", row => Math.Min(death[row], end[row]))
            .With("died", row => death[row] <= end[row] ? 1 : 0);
    }

    private static double Rate(double x, int arm) => 0.2 * Math.Exp(x - arm / 2.0);
}
