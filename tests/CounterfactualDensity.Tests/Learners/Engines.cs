using CounterfactualDensity.Learners;

namespace CounterfactualDensity.Tests.Learners;

internal static class Engines
{
    /// <summary>Skips the calling test where LightGBM does not load, except under CI.</summary>
    public static BoostingEngine Require(bool lightGbm)
    {
        if (lightGbm && Boosting.Available() != BoostingEngine.LightGbm)
            throw OptionalTools.Unavailable("LightGBM's native library does not load here.");
        return lightGbm ? BoostingEngine.LightGbm : BoostingEngine.FastTree;
    }
}
