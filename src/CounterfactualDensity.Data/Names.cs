namespace CounterfactualDensity.Data;

/// <summary>Matches what a user typed to the names of columns, levels, sheets and keys.</summary>
internal static class Names
{
    private const int LongestCompared = 100;

    /// <summary>The index of the one name that matches, or -1 if none does or several do equally well.</summary>
    public static int Find(IReadOnlyList<string> names, string wanted) =>
        FindAll(names, wanted) is [var only] ? only : -1;

    /// <summary>
    /// The best matches: those equal but for spaces, else but for case, else but for Unicode form, else those of the
    /// same number.
    /// </summary>
    public static List<int> FindAll(IReadOnlyList<string> names, string wanted)
    {
        var tidy = Tidy(wanted);
        var found = Where(names, name => name == tidy);
        if (found.Count == 0)
            found = Where(names, name => name.Equals(tidy, StringComparison.OrdinalIgnoreCase));
        if (found.Count == 0 && Values.UnicodeForm.Key(tidy) is var key)
            found = Where(names, name => Values.UnicodeForm.Key(name).Equals(key, StringComparison.OrdinalIgnoreCase));
        if (found.Count == 0 && Values.NumberParser.Typed(tidy) is { } number)
            found = Where(names, name => Values.NumberParser.Typed(name) == number);
        return found;
    }

    /// <summary>Whether two names would find the same column in a file that has only one of them.</summary>
    public static bool Same(string first, string second) =>
        Tidy(first).Equals(Tidy(second), StringComparison.OrdinalIgnoreCase);

    /// <summary>The name most like the one wanted, or null if none is close enough to be a slip.</summary>
    public static string? Nearest(IReadOnlyList<string> names, string wanted)
    {
        var target = Folded(wanted);
        string? nearest = null;
        var least = Math.Max(1, (target.Length + 1) / 3) + 1;
        foreach (var name in names)
        {
            var folded = Folded(name);
            if (folded.Length == 0)
                continue;
            var distance = EditDistance(folded, target);
            var isStem =
                Math.Min(folded.Length, target.Length) >= 4
                && (
                    folded.StartsWith(target, StringComparison.Ordinal)
                    || target.StartsWith(folded, StringComparison.Ordinal)
                );
            if (isStem)
                distance = Math.Min(distance, 2);
            if (distance < least && distance < Math.Max(folded.Length, target.Length))
            {
                nearest = name;
                least = distance;
            }
        }

        return nearest;
    }

    /// <summary>A sentence that suggests the nearest name or, failing that, lists the first few.</summary>
    public static string Suggestion(IReadOnlyList<string> names, string wanted)
    {
        const int Listed = 25;
        if (Nearest(names, wanted) is { } nearest)
            return $"Did you mean {Quote(nearest)}?";
        return "Choose from "
            + $"{string.Join(", ", names.Take(Listed).Select(Quote))}{(names.Count > Listed ? " and others" : "")}.";
    }

    /// <summary>A name as messages show it: quoted, on one line and of bounded length.</summary>
    public static string Quote(string name)
    {
        var line = name.ReplaceLineEndings(" ");
        return line.Length > LongestCompared ? $"'{line[..LongestCompared]}...'" : $"'{line}'";
    }

    /// <summary>
    /// Drops surrounding white space and makes each inner run of it one space, as a wrapped header cell needs.
    /// </summary>
    public static string Tidy(string name)
    {
        foreach (var character in name)
        {
            if (char.IsWhiteSpace(character))
                return string.Join(' ', name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        }

        return name;
    }

    private static List<int> Where(IReadOnlyList<string> names, Func<string, bool> matches)
    {
        var found = new List<int>();
        for (var index = 0; index < names.Count; index++)
        {
            if (matches(Tidy(names[index])))
                found.Add(index);
        }

        return found;
    }

    private static string Folded(string name) =>
        string.Concat(name.Where(char.IsLetterOrDigit).Take(LongestCompared)).ToUpperInvariant();

    /// <summary>Insertions, deletions, replacements and swaps of neighbours.</summary>
    private static int EditDistance(string first, string second)
    {
        var cost = new int[first.Length + 1, second.Length + 1];
        for (var i = 0; i <= first.Length; i++)
        {
            for (var j = 0; j <= second.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    cost[i, j] = i + j;
                    continue;
                }

                var best = Math.Min(
                    Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1,
                    cost[i - 1, j - 1] + (first[i - 1] == second[j - 1] ? 0 : 1)
                );
                var isSwap = i > 1 && j > 1 && first[i - 1] == second[j - 2] && first[i - 2] == second[j - 1];
                cost[i, j] = isSwap ? Math.Min(best, cost[i - 2, j - 2] + 1) : best;
            }
        }

        return cost[first.Length, second.Length];
    }
}
