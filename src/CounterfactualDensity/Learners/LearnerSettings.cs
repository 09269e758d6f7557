namespace CounterfactualDensity.Learners;

internal enum LearnerKind
{
    BoostedForest,
    Forest,
}

/// <summary>
/// The two engines give different fits, so the choice is part of a task's key and one run never mixes them.
/// </summary>
internal enum BoostingEngine
{
    LightGbm,
    FastTree,
}

internal sealed record LearnerSettings(LearnerKind Kind, BoostingEngine Engine);
