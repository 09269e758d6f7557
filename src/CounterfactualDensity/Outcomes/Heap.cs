namespace CounterfactualDensity.Outcomes;

/// <summary>
/// A value on which a rounded or counted outcome piles up. Unlike an atom, it has no feature of its own.
/// </summary>
/// <param name="Value">In the outcome's units.</param>
/// <param name="Share">Its share of the values in its cell, all arms together.</param>
internal sealed record Heap(double Value, double Share);
