namespace CounterfactualDensity.Pipeline.Tests.Versions;

/// <summary>What the tasks of one kind wrote in one run.</summary>
/// <param name="Bytes">The size of their artifacts, which shows a change of layout or of a tree's shape.</param>
/// <param name="Values">One for each artifact, rising, so that the order of the plan does not matter.</param>
internal sealed record Fingerprint(long Bytes, double[] Values)
{
    /// <summary>Models hold single precision, whose rounding differs between processors and maths libraries.</summary>
    private const double Tolerance = 2e-5;

    public static Fingerprint Of(IEnumerable<byte[]> artifacts, IEnumerable<double> values) =>
        new(
            artifacts.Sum(artifact => (long)artifact.Length),
            [.. values.Select(value => Math.Round(value, 8)).Order()]
        );

    public bool Matches(Fingerprint other) =>
        Bytes == other.Bytes
        && Values.Length == other.Values.Length
        && Values.Zip(other.Values).All(pair => Math.Abs(pair.First - pair.Second) <= Tolerance);
}
