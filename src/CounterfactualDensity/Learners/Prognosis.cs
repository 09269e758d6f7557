using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Learners;

/// <summary>
/// The first stage of a <see cref="ConditionalLaw"/>: its prognostic score, and what the later stages need of it. It
/// owes nothing to the propensity, so the two can be fitted at once.
/// </summary>
/// <param name="Scored">
/// The rows that have an out-of-sample score, rising, and in <paramref name="OutOfSample"/> those.
/// </param>
/// <param name="RidgeRows">Rising, with their scores in <paramref name="ForRidge"/>. None if nothing confounds.</param>
/// <param name="Rough">See <see cref="RoughLaws"/>: [arm][Slots].</param>
internal sealed record Prognosis(
    InnerCrossFit Model,
    int[] Scored,
    float[] OutOfSample,
    int[] RidgeRows,
    float[] ForRidge,
    double[][] Rough
)
{
    private const int FewestRows = 30;

    /// <param name="rows">Those with an outcome.</param>
    /// <param name="isConfounded">False in a trial with known propensities and no missing outcome.</param>
    public static Prognosis Fit(
        RowSet rows,
        double[] y,
        OutcomeGrid grid,
        bool isConfounded,
        LearnerSettings settings,
        ulong seed
    )
    {
        var sample = Sample.Of(rows, TargetOf(y, grid));
        var withArm = sample with { Rows = sample.Rows.WithArmAsCovariate() };
        var ownSeed = RandomStream.Derive(seed, "score");
        var (model, scored, parts) =
            y.Length >= FewestRows
                ? InnerCrossFit.Fit(withArm, rows.Arm, 3, Loss.Squared, byArm: true, settings, ownSeed)
                : (InnerCrossFit.None, Gather.All(y.Length), InnerCrossFit.None.Predict(rows));
        var ridgeRows = isConfounded ? ResidualRidge.ChooseRows(sample, scored) : [];
        var forRidge = model.ForRidge(withArm.Rows, ridgeRows, scored, parts).Sum();
        var rough =
            isConfounded && ResidualRidge.ReliesOnSharing(sample)
                ? RoughLaws.Adjusted(sample, y, grid)
                : RoughLaws.Observed(sample, y, grid);
        return new Prognosis(model, scored, parts.Sum(), ridgeRows, forRidge, rough);
    }

    public static Prognosis Read(BinaryReader reader) =>
        new(
            InnerCrossFit.Read(reader),
            reader.ReadArray<int>(),
            reader.ReadArray<float>(),
            reader.ReadArray<int>(),
            reader.ReadArray<float>(),
            reader.ReadMatrix()
        );

    public void Write(BinaryWriter writer)
    {
        Model.Write(writer);
        writer.WriteArray(Scored);
        writer.WriteArray(OutOfSample);
        writer.WriteArray(RidgeRows);
        writer.WriteArray(ForRidge);
        writer.WriteMatrix(Rough);
    }

    // The outcome on the grid's scale, which tames its tails, standardised.
    // It is rounded so that its units cannot flip a split.
    private static float[] TargetOf(double[] y, OutcomeGrid grid)
    {
        var position = grid.HasDensity
            ? Array.ConvertAll(y, own => grid.Scale.ToUnit(Math.Clamp(own, grid.Scale.Low, grid.Scale.High)))
            : Array.ConvertAll(Ranks.Of(y), rank => (double)rank);
        var mean = position.Average();
        var squares = 0.0;
        foreach (var own in position)
            squares += (own - mean) * (own - mean);
        var spread = Math.Max(Math.Sqrt(squares / y.Length), 1e-9);
        return Array.ConvertAll(position, own => (float)(Math.Floor(1024 * (own - mean) / spread + 0.4713) / 1024));
    }
}
