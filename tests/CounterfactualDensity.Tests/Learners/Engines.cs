using CounterfactualDensity.Learners;

namespace CounterfactualDensity.Tests.Learners;

internal static class Engines
{
    /// <summary>Skips the calling test where LightGBM does not load, except under CI.</summary>
    public static BoostingEngine Require(bool lightGbm)
    {
        var lacking = lightGbm && Boosting.Available() != BoostingEngine.LightGbm;
        Skip.If(
            lacking && Environment.GetEnvironmentVariable("CI") != "true",
            "LightGBM's native library does not load here."
        );
        Assert.False(lacking, "LightGBM's native library does not load.");
        return lightGbm ? BoostingEngine.LightGbm : BoostingEngine.FastTree;
    }
}
