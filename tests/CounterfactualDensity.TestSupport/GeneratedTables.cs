namespace CounterfactualDensity.TestSupport;

/// <summary>
/// Tables that a command writes into a docs page, each between the lines &lt;!-- name --&gt; and &lt;!-- end --&gt;.
/// </summary>
public static class GeneratedTables
{
    /// <param name="rows">The first row is the heading.</param>
    public static string Markdown(IReadOnlyList<string[]> rows) =>
        string.Join(
            '\n',
            rows.Select(row => $"| {string.Join(" | ", row)} |")
                .Take(1)
                .Append("|" + string.Concat(rows[0].Select(_ => "---|")))
                .Concat(rows.Skip(1).Select(row => $"| {string.Join(" | ", row)} |"))
        );

    public static void Replace(string page, string name, string text)
    {
        var lines = File.ReadAllLines(page);
        var start = Array.IndexOf(lines, $"<!-- {name} -->");
        var end = start < 0 ? -1 : Array.IndexOf(lines, "<!-- end -->", start);
        if (end < 0)
            throw new InvalidOperationException($"{page} has no place marked for the table '{name}'.");
        File.WriteAllText(page, string.Join('\n', [.. lines[..(start + 1)], text, .. lines[end..]]) + "\n");
    }
}
