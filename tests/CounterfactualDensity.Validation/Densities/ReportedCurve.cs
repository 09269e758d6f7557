using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Validation.Densities;

/// <summary>A band as a reader of densities.csv has it: in the outcome's units, joined by straight lines.</summary>
internal sealed class ReportedCurve(OutcomeScale scale, double[] points, Band band)
{
    private readonly double[] _values = Array.ConvertAll(points, scale.FromUnit);

    public Band Band => band;

    public double[] Heights => [.. _values.Select(Density)];

    public double Density(double y) => At(band.Value, y);

    public double BandLower(double y) => At(band.BandLower, y);

    public double BandUpper(double y) => At(band.BandUpper, y);

    public bool BandHolds(double y, double truth) => BandLower(y) <= truth && truth <= BandUpper(y);

    public bool IntervalHolds(double y, double truth) => At(band.Lower, y) <= truth && truth <= At(band.Upper, y);

    /// <summary>Of an arm's band, whose lower limit is cut at zero.</summary>
    public double BandWidth(double y) => BandUpper(y) - Math.Max(0, BandLower(y));

    public bool Spans(double y) => y >= scale.Low && y <= scale.High;

    private double At(double[] heights, double y)
    {
        if (!Spans(y))
            return 0;
        var right = Math.Max(1, Bisection.FirstIndex(_values.Length, point => _values[point] >= y));
        var share = (y - _values[right - 1]) / (_values[right] - _values[right - 1]);
        return double.Lerp(InUnits(right - 1), InUnits(right), share);

        double InUnits(int point) => heights[point] * scale.Jacobian(_values[point]);
    }
}
