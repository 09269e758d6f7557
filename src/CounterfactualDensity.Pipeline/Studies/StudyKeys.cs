using CounterfactualDensity.Distances;

namespace CounterfactualDensity.Pipeline.Studies;

/// <summary>
/// The keys of each section of a study file. Where a single value may stand for a section, it is the first key's.
/// </summary>
internal static class StudyKeys
{
    public static readonly string[] Study =
    [
        "name",
        "data",
        "where",
        "treatment",
        "outcomes",
        "covariates",
        "categorical",
        "subgroups",
        "weights",
        "cluster",
        "population",
        "sensitivity",
        "folds",
        "repeats",
        "seed",
        "level",
        "learner",
        "boosting",
        "propensity",
        "density",
        "models",
        "selection",
        "effects",
        "quantiles",
        "adjustment",
        "minimum_cell",
        "schedule",
        "$schema",
    ];

    public static readonly string[] Data =
    [
        "path",
        "format",
        "delimiter",
        "encoding",
        "decimal",
        "thousands",
        "header_line",
        "row_names",
        "sheet",
        "date_order",
        "earliest_year",
        "missing",
        "missing_in",
        "as_text",
    ];

    public static readonly string[] Treatment = ["column", "reference"];
    public static readonly string[] Range = ["min", "max"];
    public static readonly string[] Weights = ["column", "kind"];
    public static readonly string[] Population = ["kind", "arm"];
    public static readonly string[] Sensitivity = ["odds"];
    public static readonly string[] Outcome =
    [
        "column",
        "transform",
        "range",
        "atoms",
        "intervals",
        "levels",
        "name",
        "event",
        "horizon",
        "times",
    ];
    public static readonly string[] Event = ["column", "of", "censored", "competing"];
    public static readonly string[] Subgroup = ["column", "breaks"];
    public static readonly string[] Propensity = ["clip", "scale_clip", "known"];
    public static readonly string[] Model = ["family", "basis", "distance", "sizes", "base"];
    public static readonly string[] Base = ["beta"];
    public static readonly string[] Distance =
    [
        "name",
        .. KnownDistances.All.SelectMany(distance => distance.Settings).Select(setting => setting.Key).Distinct(),
    ];
    public static readonly string[] Selection = ["rule", "distance", "nested"];
    public static readonly string[] Effects = ["distances", "estimator", "conservative"];
    public static readonly string[] Schedule = ["cron", "timezone"];

    /// <summary>Where a key that was put in the wrong section belongs, or null.</summary>
    public static string? HomeOf(string key)
    {
        if (Study.Contains(key))
            return "at the top level, not indented";
        (string Name, string[] Keys)[] sections =
        [
            ("data", Data),
            ("treatment", Treatment),
            ("a column of where", Range),
            ("weights", Weights),
            ("population", Population),
            ("sensitivity", Sensitivity),
            ("an outcome", Outcome),
            ("an event", Event),
            ("a subgroup", Subgroup),
            ("propensity", Propensity),
            ("a model", Model),
            ("selection", Selection),
            ("effects", Effects),
            ("schedule", Schedule),
        ];
        var homes = sections.Where(section => section.Keys.Contains(key)).Select(section => section.Name).ToList();
        return homes.Count == 0 ? null : "under " + string.Join(" or ", homes);
    }
}
