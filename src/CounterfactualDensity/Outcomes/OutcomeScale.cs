namespace CounterfactualDensity.Outcomes;

internal enum OutcomeTransform
{
    None,
    Log,
    Asinh,
}

/// <summary>Maps the outcome's range [Low, High], in its own units, onto [0, 1] through a transform.</summary>
/// <param name="Knee">Where asinh(y / Knee) turns from linear to logarithmic. The other transforms ignore it.</param>
internal sealed record OutcomeScale(OutcomeTransform Transform, double Low, double High, double Knee = 1)
{
    private readonly double _start = Apply(Transform, Low, Knee);
    private readonly double _length = Apply(Transform, High, Knee) - Apply(Transform, Low, Knee);

    public double ToUnit(double y) => (Apply(Transform, y, Knee) - _start) / _length;

    public double FromUnit(double u) =>
        (u, Transform) switch
        {
            (0, _) => Low,
            (1, _) => High,
            (_, OutcomeTransform.Log) => Math.Exp(_start + u * _length),
            (_, OutcomeTransform.Asinh) => Knee * Math.Sinh(_start + u * _length),
            _ => _start + u * _length,
        };

    /// <summary>du/dy, which turns a density on [0, 1] into one in the outcome's units.</summary>
    public double Jacobian(double y) =>
        Transform switch
        {
            OutcomeTransform.Log => 1 / (y * _length),
            OutcomeTransform.Asinh => 1 / (double.Hypot(y, Knee) * _length),
            _ => 1 / _length,
        };

    private static double Apply(OutcomeTransform transform, double y, double knee) =>
        transform switch
        {
            OutcomeTransform.Log => Math.Log(y),
            OutcomeTransform.Asinh => Math.Asinh(y / knee),
            _ => y,
        };
}
