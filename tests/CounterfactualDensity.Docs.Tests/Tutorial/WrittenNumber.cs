using System.Globalization;

namespace CounterfactualDensity.Docs.Tests.Tutorial;

/// <summary>A number as a page writes it, which also says how it was rounded.</summary>
internal readonly record struct WrittenNumber(string Text)
{
    public const string Pattern = @"[-−]?\d+(?:,\d{3})*(?:\.\d+)?";

    public double Value => double.Parse(Text.Replace('−', '-'), NumberStyles.Number, CultureInfo.InvariantCulture);

    private int Decimals => Text.Split('.') is [_, var fraction] ? fraction.Length : 0;

    /// <summary>Another processor or boosting engine can move a last decimal, but never a count.</summary>
    public bool Agrees(double real) => Math.Abs(real - Value) <= (Decimals == 0 ? 0.5 : 1.5) * Math.Pow(10, -Decimals);

    /// <summary>Another value, rounded alike and with a true minus sign.</summary>
    public string Rewritten(double real)
    {
        var digits = Math.Abs(real).ToString("N" + Decimals, CultureInfo.InvariantCulture);
        return Math.Round(real, Decimals) < 0 ? "−" + digits : digits;
    }
}
