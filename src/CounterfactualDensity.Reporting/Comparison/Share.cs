using static System.FormattableString;

namespace CounterfactualDensity.Reporting.Comparison;

/// <summary>A share of some rows that a profile gives only within bounds.</summary>
/// <param name="Of">The rows that it is a share of.</param>
internal readonly record struct Share(double Least, double Most, double Of)
{
    public string Text { get; private init; } = "";

    public static Share Rounded(long count, long of, int step)
    {
        var slack = step / 2;
        return new Share(Math.Max(count - slack, 0) / (double)of, Math.Min(count + slack, of) / (double)of, of)
        {
            Text = Invariant($"{100.0 * count / of:0}%"),
        };
    }

    public static Share AtMost(double count, long of) =>
        new(0, Math.Min(count / of, 1), of) { Text = count == 0 ? "none" : "few or none" };

    /// <summary>The least difference that the bounds allow.</summary>
    public double DistanceTo(Share other) => Math.Max(0, Math.Max(other.Least - Most, Least - other.Most));

    /// <summary>
    /// That difference in standard errors of two independent samples, on the arcsine scale, where the variance is
    /// 1 / n whatever the share.
    /// </summary>
    public double ZTo(Share other)
    {
        static double Angle(double share) => 2 * Math.Asin(Math.Sqrt(share));

        var gap = Math.Max(Angle(other.Least) - Angle(Most), Angle(Least) - Angle(other.Most));
        return gap / Math.Sqrt(1 / Of + 1 / other.Of);
    }
}
