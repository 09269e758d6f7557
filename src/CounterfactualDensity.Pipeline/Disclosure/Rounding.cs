using System.Globalization;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>Rounds to decimal steps, without the trailing digits of binary arithmetic.</summary>
internal static class Rounding
{
    public static double Nearest(double value, double step) => Tidy(step * Math.Round(value / step));

    public static double Up(double value, double step) => Tidy(step * Math.Ceiling(value / step - 1e-9));

    public static double UpToOneDigit(double value) => Up(value, Math.Pow(10, Math.Floor(Math.Log10(value))));

    public static double? ToTwoDigits(double? value) => value is { } number ? ToDigits(number, "G2") : null;

    public static double Tidy(double value) => ToDigits(value, "G14");

    private static double ToDigits(double value, string format) =>
        double.Parse(value.ToString(format, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
