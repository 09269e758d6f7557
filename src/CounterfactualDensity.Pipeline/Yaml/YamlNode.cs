namespace CounterfactualDensity.Pipeline.Yaml;

/// <summary>A value in a YAML document.</summary>
/// <param name="Size">The values that it holds, itself included, with aliases expanded.</param>
internal abstract record YamlNode(long Line, int Size);

/// <param name="IsPlain">Written without quotes.</param>
internal sealed record ScalarNode(long Line, string Text, bool IsPlain) : YamlNode(Line, 1)
{
    public bool IsNull => IsPlain && Text is "" or "~" or "null";
}

internal sealed record ListNode(long Line, int Size, IReadOnlyList<YamlNode> Items) : YamlNode(Line, Size);

internal sealed record MapNode(long Line, int Size, IReadOnlyList<MapEntry> Entries) : YamlNode(Line, Size);

internal sealed record MapEntry(ScalarNode Key, YamlNode Value);
