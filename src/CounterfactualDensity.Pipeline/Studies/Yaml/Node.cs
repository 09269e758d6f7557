namespace CounterfactualDensity.Pipeline.Studies.Yaml;

/// <summary>A value in a YAML document.</summary>
/// <param name="Size">The values that it holds, itself included, with aliases expanded.</param>
internal abstract record Node(long Line, int Size);

/// <param name="IsPlain">Written without quotes.</param>
internal sealed record ScalarNode(long Line, string Text, bool IsPlain) : Node(Line, 1)
{
    public bool IsNull => IsPlain && Text is "" or "~" or "null";
}

internal sealed record ListNode(long Line, int Size, IReadOnlyList<Node> Items) : Node(Line, Size);

internal sealed record MapNode(long Line, int Size, IReadOnlyList<MapEntry> Entries) : Node(Line, Size);

internal sealed record MapEntry(ScalarNode Key, Node Value);
