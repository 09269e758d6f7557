using CounterfactualDensity.Pipeline.Preparation;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>Complementary suppression (Cox 1980) of the parts of one known total.</summary>
internal static class Complement
{
    /// <summary>The small parts and, if a subtraction would still give a small count, their cover.</summary>
    /// <param name="unseen">The rows of the total that are in none of the parts.</param>
    public static int[] Hidden(IReadOnlyList<double> parts, double unseen, int minimum)
    {
        var small = Enumerable.Range(0, parts.Count).Where(part => SmallCells.IsSmall(parts[part], minimum));
        return Cover(parts, unseen, minimum) is { } cover ? [.. small, cover] : [.. small];
    }

    /// <summary>The least part that is not small, if the small parts and the unseen rows are few together.</summary>
    public static int? Cover(IReadOnlyList<double> parts, double unseen, int minimum)
    {
        var remainder = unseen + parts.Where(rows => SmallCells.IsSmall(rows, minimum)).Sum();
        if (!SmallCells.IsSmall(remainder, minimum))
            return null;

        return Enumerable
            .Range(0, parts.Count)
            .Where(part => Math.Round(parts[part], 6) >= minimum)
            .Select(part => (int?)part)
            .MinBy(part => parts[part!.Value]);
    }
}
