using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// A covariate in each arm, in its own units and before disclosure control. Shares and moments use the sampling
/// weights. <see cref="CovariateTally"/> makes it.
/// </summary>
/// <param name="Levels">A category's commonest levels, in their own order, or the 1 of a column of 0 and 1.</param>
/// <param name="Moments">Null where it has levels instead.</param>
internal sealed record CovariateByArm(ColumnType Type, LevelByArm Blank, LevelByArm[] Levels, MomentsByArm? Moments)
{
    public static CovariateByArm Read(BinaryReader reader) =>
        new(
            (ColumnType)reader.ReadInt32(),
            LevelByArm.Read(reader),
            reader.ReadEach(LevelByArm.Read),
            reader.ReadOptional(() => MomentsByArm.Read(reader))
        );

    public void Write(BinaryWriter writer)
    {
        writer.Write((int)Type);
        Blank.Write(writer);
        writer.WriteEach(Levels, level => level.Write(writer));
        writer.WriteOptional(Moments, moments => moments.Write(writer));
    }
}

/// <param name="Code">Its code in the binned column.</param>
/// <param name="Rows">[Arms].</param>
/// <param name="Shares">Of all the arm's rows, blank ones included: [Arms].</param>
internal sealed record LevelByArm(string Name, int Code, int[] Rows, double[] Shares)
{
    public static LevelByArm Read(BinaryReader reader) =>
        new(reader.ReadString(), reader.ReadInt32(), reader.ReadArray<int>(), reader.ReadArray<double>());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Name);
        writer.Write(Code);
        writer.WriteArray(Rows);
        writer.WriteArray(Shares);
    }
}

/// <summary>A number over the rows that have one. Each array is [Arms], with NaN where an arm has none.</summary>
/// <param name="BinnedMeans">
/// The mean of z, the standardised mean of a row's bin, which is all that the sums hold.
/// </param>
/// <param name="Scale">The column's units in one unit of z.</param>
/// <param name="IsBinningExact">Whether no bin has two different values.</param>
/// <param name="FewestRows">The smallest group of rows that the arm's mean and deviation would count.</param>
internal sealed record MomentsByArm(
    double[] Means,
    double[] Deviations,
    double[] BinnedMeans,
    double Scale,
    bool IsBinningExact,
    int[] FewestRows
)
{
    /// <summary>
    /// The exact mean, moved as far as weighting moves the binned one. It misses only what weighting changes within
    /// the bins.
    /// </summary>
    public double MeanAt(int arm, double binnedMean) => Means[arm] + Scale * (binnedMean - BinnedMeans[arm]);

    public static MomentsByArm Read(BinaryReader reader) =>
        new(
            reader.ReadArray<double>(),
            reader.ReadArray<double>(),
            reader.ReadArray<double>(),
            reader.ReadDouble(),
            reader.ReadBoolean(),
            reader.ReadArray<int>()
        );

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(Means);
        writer.WriteArray(Deviations);
        writer.WriteArray(BinnedMeans);
        writer.Write(Scale);
        writer.Write(IsBinningExact);
        writer.WriteArray(FewestRows);
    }
}
