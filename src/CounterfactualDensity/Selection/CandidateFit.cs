using System.Runtime.InteropServices;
using CounterfactualDensity.Distances;
using CounterfactualDensity.Models;
using CounterfactualDensity.Projection;

namespace CounterfactualDensity.Selection;

/// <summary>What a candidate task stores: the fit on all rows, the fit on each split's training rows, and the held-out risk.</summary>
/// <param name="SplitParameters">[splits][parameters].</param>
internal sealed record CandidateFit(
    ModelSpec Model,
    ProjectionFit Projection,
    double[][] SplitParameters,
    HeldOutRisk Score
)
{
    private const byte FormatVersion = 1;

    public static CandidateFit Read(BinaryReader reader)
    {
        if (reader.ReadByte() != FormatVersion)
            throw new InvalidDataException("The candidate was stored in another format.");
        var model = new ModelSpec(
            (ModelFamily)reader.ReadByte(),
            (BasisKind)reader.ReadByte(),
            new DistanceSpec((DistanceKind)reader.ReadByte(), (TVSmoother)reader.ReadByte(), reader.ReadDouble()),
            reader.ReadInt32(),
            reader.ReadBoolean() ? new BaseDensity(reader.ReadDouble(), reader.ReadDouble()) : null
        );
        var projection = new ProjectionFit(Vector(), Rows(), Vector(), Rows(), Vector(), Text(), Text());
        return new CandidateFit(
            model,
            projection,
            Rows(),
            new HeldOutRisk(reader.ReadDouble(), Vector(), reader.ReadDouble(), Vector())
        );

        string? Text() => reader.ReadString() is { Length: > 0 } text ? text : null;

        double[] Vector()
        {
            var vector = new double[reader.ReadInt32()];
            reader.ReadExactly(MemoryMarshal.AsBytes(vector.AsSpan()));
            return vector;
        }

        double[][] Rows()
        {
            var rows = new double[reader.ReadInt32()][];
            for (var row = 0; row < rows.Length; row++)
                rows[row] = Vector();
            return rows;
        }
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write([
            FormatVersion,
            (byte)Model.Family,
            (byte)Model.Basis,
            (byte)Model.Distance.Kind,
            (byte)Model.Distance.Smoother,
        ]);
        writer.Write(Model.Distance.T);
        writer.Write(Model.Size);
        writer.Write(Model.Base is not null);
        if (Model.Base is { } around)
        {
            writer.Write(around.Alpha);
            writer.Write(around.Beta);
        }

        Vector(Projection.Parameters);
        Rows(Projection.Jacobian);
        Vector(Projection.Coefficients);
        Rows(Projection.Covariance);
        Vector(Projection.PlugIn);
        writer.Write(Projection.Caution ?? "");
        writer.Write(Projection.Failure ?? "");
        Rows(SplitParameters);
        writer.Write(Score.Risk);
        Vector(Score.RiskGradient);
        writer.Write(Score.Distance);
        Vector(Score.DistanceGradient);

        void Vector(double[] vector)
        {
            writer.Write(vector.Length);
            writer.Write(MemoryMarshal.AsBytes(vector.AsSpan()));
        }

        void Rows(double[][] rows)
        {
            writer.Write(rows.Length);
            foreach (var row in rows)
                Vector(row);
        }
    }
}
