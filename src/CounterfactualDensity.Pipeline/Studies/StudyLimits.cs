using CounterfactualDensity.CrossFitting;

namespace CounterfactualDensity.Pipeline.Studies;

/// <summary>What a study may ask for. docs/study-file.md states each.</summary>
internal static class StudyLimits
{
    public const int FileBytes = 1 << 20;
    public const int Depth = 16;
    public const int Aliases = 1_000;

    /// <summary>Values in the file, with each alias counted as all that it stands for.</summary>
    public const int Values = 200_000;

    public const int NameLength = 200;
    public const int Outcomes = 1_000;
    public const int Covariates = 5_000;
    public const int Subgroups = 100;
    public const int RowTests = 100;
    public const int LevelsInRowTest = 1_000;

    /// <summary>For each short list: breaks, atoms, intervals, quantiles and missing codes.</summary>
    public const int ListLength = 100;

    public const int Folds = CrossFitLimits.Folds;
    public const int Repeats = 100;
    public const int Arms = CrossFitLimits.Arms;
    public const int Terms = 60;
    public const int Components = 10;
    public const int Candidates = 500;

    /// <summary>The planner enforces this one, since the count depends on the data.</summary>
    public const int Tasks = 1_000_000;
}
