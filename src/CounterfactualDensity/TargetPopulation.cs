namespace CounterfactualDensity;

/// <summary>The people whom the estimates describe.</summary>
public enum TargetPopulation
{
    /// <summary>Everyone. It needs each person to have had some chance of every arm.</summary>
    All,

    /// <summary>The people in one arm. It needs only them to have had some chance of the others.</summary>
    Treated,

    /// <summary>Everyone, counted the more the nearer their chances of the arms are to equal.</summary>
    Overlap,

    /// <summary>The people whose fitted chance of every arm is above a fifth of an equal share: 0.1 with two.</summary>
    Trimmed,
}
