namespace CounterfactualDensity.Docs.Tests;

/// <summary>New text for a stretch of a page.</summary>
internal sealed record Edit(int Start, int Length, string Text);

/// <summary>With CFDENSITY_REDRAW_DOCS=true, the tests first write what they otherwise only compare.</summary>
internal static class Redrawing
{
    public const string Advice =
        "If the change is meant, run: CFDENSITY_REDRAW_DOCS=true dotnet test tests/CounterfactualDensity.Docs.Tests";

    public static bool IsOn { get; } = Environment.GetEnvironmentVariable("CFDENSITY_REDRAW_DOCS") == "true";

    public static void Replace(DocPage page, IEnumerable<Edit> edits)
    {
        var text = page.Read();
        // From the end, so that the earlier positions stay true.
        foreach (var edit in edits.OrderByDescending(edit => edit.Start))
            text = text.Remove(edit.Start, edit.Length).Insert(edit.Start, edit.Text);
        File.WriteAllText(page.FullPath, text);
    }
}
