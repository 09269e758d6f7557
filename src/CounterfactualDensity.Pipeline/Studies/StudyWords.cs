using CounterfactualDensity.Distances;

namespace CounterfactualDensity.Pipeline.Studies;

/// <summary>
/// The words that a study file may choose from. Where they name an enumeration's members, they are in its order.
/// </summary>
internal static class StudyWords
{
    public static readonly string[] Formats = ["text", "parquet", "xlsx", "stata", "spss", "sas", "xpt"];
    public static readonly string[] Delimiters = ["comma", "semicolon", "tab", "pipe", "spaces"];
    public static readonly string[] Decimals = ["point", "comma"];
    public static readonly string[] Thousands = ["comma", "point", "space", "apostrophe", "none"];
    public static readonly string[] DateOrders = ["dmy", "mdy"];
    public static readonly string[] WeightKinds = ["sampling", "frequency"];
    public static readonly string[] Populations = ["all", "treated", "overlap", "trimmed"];
    public static readonly string[] Learners = ["boosted-forest", "forest"];
    public static readonly string[] Densities = ["adaptive", "projection"];
    public static readonly string[] Families = ["series", "exponential", "square-root", "mixture"];
    public static readonly string[] Bases = ["cosine", "legendre"];
    public static readonly string[] Distances = [.. KnownDistances.All.Select(distance => distance.Name)];
    public static readonly string[] Rules = ["one-se", "minimum", "convex", "linear"];
    public static readonly string[] Estimators = ["debiased", "one-step", "pooled"];
    public static readonly string[] Adjustments = ["holm", "bh"];

    // The last word of these two leaves the choice to cfdensity.
    public static readonly string[] Engines = ["lightgbm", "fasttree", "auto"];
    public static readonly string[] Transforms = ["none", "log", "asinh", "auto"];
}
