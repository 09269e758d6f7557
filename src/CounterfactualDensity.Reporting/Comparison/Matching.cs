namespace CounterfactualDensity.Reporting.Comparison;

internal static class Matching
{
    /// <summary>A full outer join: the later items in their order, then the earlier ones that found no match.</summary>
    public static List<(T? Before, T? After)> ByKey<T, TKey>(
        IEnumerable<T> before,
        IEnumerable<T> after,
        Func<T, TKey> key
    )
        where T : class
    {
        var earlier = before.ToLookup(key);
        var later = after.ToLookup(key);
        return
        [
            .. later.Select(group => (earlier[group.Key].FirstOrDefault(), group.First())),
            .. earlier.Where(group => !later.Contains(group.Key)).Select(group => ((T?)group.First(), (T?)null)),
        ];
    }
}
