namespace CounterfactualDensity.Architecture.Tests;

/// <summary>The projects in src, and the folders of each. A project or a folder uses only those before it.</summary>
internal static class Layout
{
    /// <summary>The files that lie directly in a project. A folder within a folder counts as part of it.</summary>
    public const string Root = "(root)";

    public const string Core = "CounterfactualDensity";

    public static OrderedDictionary<string, string[]> Projects { get; } =
        new()
        {
            [Core] =
            [
                Root,
                "Numerics",
                "Outcomes",
                "Learners",
                "Influence",
                "Inference",
                "CrossFitting",
                "Distances",
                "Models",
                "Pilot",
                "Projection",
                "Selection",
                "Summaries",
                "Sensitivity",
                "Splines",
                "Effects",
                "Diagnostics",
                "Simulation",
                "Library",
            ],
            [Core + ".Data"] = ["Values", Root, "Cells", "Text", "Formats", "Columns", "Tables", "Shares"],
            [Core + ".Pipeline"] =
            [
                "Studies",
                "Yaml",
                "StudyFiles",
                "Drafting",
                "Storage",
                "Tasks",
                "Preparation",
                "Planning",
                "Quantities",
                "Results",
                "Aggregation",
                "Disclosure",
                "Running",
            ],
            [Core + ".Reporting"] =
            [
                Root,
                "Wording",
                "Csv",
                "Json",
                "Comparison",
                "Methods",
                "Views",
                "Plots",
                "Figures",
                "Report",
                "Output",
            ],
            [Core + ".Distributed"] =
            [
                "Observability",
                "Access",
                "Storage",
                "Messaging",
                "Runs",
                "Intake",
                "Locations",
                "Hosting",
                "Work",
                "Coordination",
                "Schedules",
                "Deletion",
                "Api",
                "Dashboard",
                "Client",
                "Server",
            ],
            [Core + ".Cli"] =
            [
                "Terminal",
                "Options",
                "Init",
                "Check",
                "Run",
                "Simulate",
                "Compare",
                "Cluster",
                "Schedules",
                Root,
            ],
        };
}
