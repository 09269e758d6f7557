using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Quantities;

namespace CounterfactualDensity.Pipeline.Results;

/// <summary>Reads what one <see cref="ResultWriter"/> wrote, in the same order.</summary>
internal sealed class ResultReader(BinaryReader reader)
{
    private readonly List<string> _texts = [];

    public EstimateRow[] Estimates() =>
        reader.ReadEach(_ => new EstimateRow(Text(), Text(), Estimands.Named(Text()), Text(), Text())
        {
            Estimate = Optional(),
            Se = Optional(),
            Lower = Optional(),
            Upper = Optional(),
            PValue = Optional(),
            PAdjusted = Optional(),
            PHolm = Optional(),
            PBenjaminiHochberg = Optional(),
            PlugIn = Optional(),
            Status = Status(),
            Note = Text(),
        });

    public DensityCurve[] Densities() =>
        reader.ReadEach(_ => new DensityCurve(
            Arm: Text(),
            Reference: Text(),
            Model: Text(),
            Y: Numbers(),
            Density: Numbers(),
            Lower: Numbers(),
            Upper: Numbers(),
            BandLower: Numbers(),
            BandUpper: Numbers(),
            reader.ReadEach(_ => new DifferingRange(reader.ReadDouble(), reader.ReadDouble(), reader.ReadBoolean()))
        )
        {
            Rescaled = reader.ReadBoolean(),
        });

    public DistributionCurve[] Distributions() =>
        reader.ReadEach(_ => new DistributionCurve(Text(), Numbers(), Numbers(), Numbers(), Numbers())
        {
            Note = Text(),
            Bounds = reader.ReadEach(_ => Bounds()),
            BandLower = Numbers(),
            BandUpper = Numbers(),
            Unadjusted = Numbers(),
        });

    public NumbersAtRisk[] AtRisk() =>
        reader.ReadEach(_ => new NumbersAtRisk(Text(), Numbers(), Numbers(), reader.ReadInt32()));

    public ModelResult[] Models() =>
        reader.ReadEach(_ => new ModelResult(
            Arm: Text(),
            Model: Text(),
            Chosen: reader.ReadBoolean(),
            Status(),
            Note: Text(),
            Terms: reader.ReadEach(_ => Text()),
            Coefficients: Numbers(),
            StandardErrors: Numbers(),
            PlugIn: Numbers(),
            Covariance: reader.ReadMatrix()
        ));

    public DiagnosticRow[] Diagnostics() =>
        reader.ReadEach(_ => new DiagnosticRow(Text(), Text(), Text(), Optional(), Optional(), Status(), Text()));

    public OverlapHistogram[] Overlap() => reader.ReadEach(_ => new OverlapHistogram(Text(), Shares(), Shares()));

    private DistributionBounds Bounds() => new(reader.ReadDouble(), Numbers(), Numbers(), Numbers(), Numbers());

    private double?[] Shares() => reader.ReadEach(_ => Optional());

    private ResultStatus Status() => (ResultStatus)reader.ReadByte();

    private double? Optional() => reader.ReadBoolean() ? reader.ReadDouble() : null;

    private double[] Numbers() => reader.ReadArray<double>();

    private string Text()
    {
        var number = reader.Read7BitEncodedInt();
        if (number == _texts.Count)
            _texts.Add(reader.ReadString());
        return _texts[number];
    }
}
