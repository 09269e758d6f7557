namespace CounterfactualDensity.Reporting.Plots;

/// <summary>The span of the values seen so far. It starts at zero, which every vertical axis shows.</summary>
internal sealed class Extent
{
    public double Low { get; private set; }

    public double High { get; private set; }

    public void Include(double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            Low = Math.Min(Low, number);
            High = Math.Max(High, number);
        }
    }

    public void Include(double? estimate, double? lower, double? upper)
    {
        Include(estimate);
        Include(lower);
        Include(upper);
    }

    /// <summary>The values of a curve that fall within a horizontal axis.</summary>
    public void Include(Axis horizontal, double[] x, double[] values)
    {
        for (var i = 0; i < x.Length; i++)
        {
            if (x[i] >= horizontal.Low && x[i] <= horizontal.High)
                Include(values[i]);
        }
    }

    /// <summary>With a little room beyond each end that is not zero.</summary>
    public Axis ToAxis(string title)
    {
        var room = (High - Low) * 0.05;
        return Axis.Linear(title, Low < 0 ? Low - room : 0, High > 0 || Low < 0 ? High + room : 1);
    }
}
