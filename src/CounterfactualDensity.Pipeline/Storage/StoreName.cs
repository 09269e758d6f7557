namespace CounterfactualDensity.Pipeline.Storage;

/// <summary>
/// Names are segments joined by '/', so plain that every store reads them alike and none leaves its root.
/// </summary>
internal static class StoreName
{
    /// <summary>ASCII letters, digits, '-', '_' and inner dots; at most 128 of them.</summary>
    public static bool IsSegment(string text)
    {
        foreach (var character in text)
        {
            if (!char.IsAsciiLetterOrDigit(character) && character is not ('-' or '_' or '.'))
                return false;
        }

        return text.Length is > 0 and <= 128 && text[0] != '.' && text[^1] != '.';
    }

    public static string Checked(string name) =>
        Array.TrueForAll(name.Split('/'), IsSegment)
            ? name
            : throw new ArgumentException("That is not a name in a store.", nameof(name));

    public static string Leaf(string name) => name[(name.LastIndexOf('/') + 1)..];
}
