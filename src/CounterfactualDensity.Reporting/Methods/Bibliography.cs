namespace CounterfactualDensity.Reporting.Methods;

/// <summary>Notes each citation, so that the list holds just the works that the text cites.</summary>
internal sealed class Bibliography
{
    private readonly SortedSet<string> _cited = new(StringComparer.Ordinal);

    /// <summary>In alphabetical order.</summary>
    public IReadOnlyList<string> Entries => [.. _cited];

    /// <summary>The author and year, without brackets.</summary>
    public string Cite(Reference reference)
    {
        _cited.Add(reference.Full);
        return reference.InText;
    }
}
