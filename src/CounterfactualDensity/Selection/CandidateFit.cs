using CounterfactualDensity.Distances;
using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Projection;

namespace CounterfactualDensity.Selection;

/// <summary>
/// What a candidate task stores: the fit on all rows, the fit on each split's training rows, and the held-out risk.
/// </summary>
/// <param name="SplitParameters">[splits][parameters].</param>
internal sealed record CandidateFit(
    ModelSpec Model,
    ProjectionFit Projection,
    double[][] SplitParameters,
    HeldOutRisk Score
)
{
    private const byte FormatVersion = 2;

    public static CandidateFit Read(BinaryReader reader)
    {
        reader.ExpectVersion(FormatVersion, "candidate");
        var model = new ModelSpec(
            Family: (ModelFamily)reader.ReadByte(),
            Basis: (BasisKind)reader.ReadByte(),
            Distance: reader.ReadDistance(),
            Size: reader.ReadInt32(),
            Base: reader.ReadBoolean() ? new BaseDensity(reader.ReadDouble(), reader.ReadDouble()) : null
        );
        var projection = new ProjectionFit(
            Parameters: reader.ReadArray<double>(),
            Jacobian: reader.ReadMatrix(),
            Coefficients: reader.ReadArray<double>(),
            Covariance: reader.ReadMatrix(),
            PlugIn: reader.ReadArray<double>(),
            IsIdentified: reader.ReadBoolean(),
            Caution: reader.ReadOptionalText(),
            Failure: reader.ReadOptionalText()
        );
        var splitParameters = reader.ReadMatrix();
        var score = new HeldOutRisk(
            Risk: reader.ReadDouble(),
            RiskGradient: reader.ReadArray<double>(),
            Distance: reader.ReadDouble(),
            DistanceGradient: reader.ReadArray<double>()
        );
        return new CandidateFit(model, projection, splitParameters, score);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(FormatVersion);
        writer.Write((byte)Model.Family);
        writer.Write((byte)Model.Basis);
        writer.WriteDistance(Model.Distance);
        writer.Write(Model.Size);
        writer.Write(Model.Base is not null);
        if (Model.Base is { } around)
        {
            writer.Write(around.Alpha);
            writer.Write(around.Beta);
        }

        writer.WriteArray(Projection.Parameters);
        writer.WriteMatrix(Projection.Jacobian);
        writer.WriteArray(Projection.Coefficients);
        writer.WriteMatrix(Projection.Covariance);
        writer.WriteArray(Projection.PlugIn);
        writer.Write(Projection.IsIdentified);
        writer.WriteOptionalText(Projection.Caution);
        writer.WriteOptionalText(Projection.Failure);

        writer.WriteMatrix(SplitParameters);
        writer.Write(Score.Risk);
        writer.WriteArray(Score.RiskGradient);
        writer.Write(Score.Distance);
        writer.WriteArray(Score.DistanceGradient);
    }
}
