using System.Runtime.InteropServices;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>How one booster is grown.</summary>
/// <param name="Patience">Rounds without a gain in held-out loss after which the engine stops.</param>
internal sealed record BoostingPlan(
    int Rounds,
    int Patience,
    double LearningRate,
    int Leaves,
    int LeafRows,
    int Bins,
    double Ridge,
    int Seed
);

/// <summary>
/// Boosted regression trees from either engine, kept as <see cref="BoostedTrees"/>. Only fitting loads an engine.
/// </summary>
internal static class Boosting
{
    private const int EnoughValidationRows = 10_000;

    private static readonly Lazy<bool> LightGbmLoads = new(() =>
        NativeLibrary.TryLoad(LightGbmLibrary.Name, typeof(Boosting).Assembly, null, out _)
    );

    /// <summary>LightGBM where its native library loads (x64, with OpenMP), else FastTree.</summary>
    public static BoostingEngine Available() => LightGbmLoads.Value ? BoostingEngine.LightGbm : BoostingEngine.FastTree;

    /// <summary>The trees up to the round with the least held-out loss, or null if none helps.</summary>
    /// <param name="ordering">A category's levels are put in the order of their mean of this: [training rows].</param>
    public static BoostedTrees? Fit(
        Sample training,
        Sample heldOut,
        float[] ordering,
        Loss loss,
        BoostingEngine engine,
        ulong seed
    )
    {
        var validationRows = Math.Max(EnoughValidationRows, training.Count / 5);
        if (heldOut.Count > validationRows)
            heldOut = heldOut.Take(Gather.All(validationRows));
        var inputs = BoosterInput.Of(training.Rows, ordering);
        if (inputs.Length == 0 || heldOut.Count == 0)
            return null;
        var trees = Train(engine, inputs, training, heldOut, Plan(training, loss, seed));
        return new BoostedTrees(inputs, trees).BestPrefix(heldOut);
    }

    public static BoostedTree[] Train(
        BoostingEngine engine,
        BoosterInput[] inputs,
        Sample training,
        Sample heldOut,
        BoostingPlan plan
    ) =>
        engine == BoostingEngine.LightGbm
            ? LightGbmEngine.Train(inputs, training, heldOut, plan)
            : FastTreeEngine.Train(inputs, training, heldOut, plan);

    private static BoostingPlan Plan(Sample training, Loss loss, ulong seed)
    {
        var rows = training.Count / training.Redundancy;
        return new BoostingPlan(
            Rounds: 300,
            Patience: rows < 2_000 ? 4 : 8,
            LearningRate: 0.15,
            Leaves: (int)Math.Clamp(Math.Pow(rows, 0.28), 4, 48),
            LeafRows: (int)(training.Redundancy * (loss == Loss.Squared ? 10 : 20)),
            Bins: rows < 2_000 ? 32
                : rows < 20_000 ? 64
                : rows < 100_000 ? 128
                : 255,
            Ridge: 3 * training.DesignEffect(),
            Seed: (int)(seed >> 34)
        );
    }
}
