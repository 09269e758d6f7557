using System.Text.RegularExpressions;

namespace CounterfactualDensity.Docs.Tests.Tutorial;

/// <summary>The part of a command's output that a page shows.</summary>
internal static partial class Excerpt
{
    private const string Selector = "lines: ";
    private const int Width = 110;

    /// <summary>
    /// Under a comment "lines: REGEX" the lines that match, and otherwise all. Long ones are wrapped.
    /// </summary>
    public static string Of(string output, CodeBlock block)
    {
        var wanted =
            block.Comment?.StartsWith(Selector, StringComparison.Ordinal) == true
                ? block.Comment[Selector.Length..]
                : "";
        var lines = output.TrimEnd().Split('\n').Where(line => Regex.IsMatch(line, wanted));
        return string.Concat(lines.Select(Wrapped));
    }

    /// <summary>Whether the words are the same, however they are spaced, and the numbers agree.</summary>
    public static bool Agrees(string shown, string real) =>
        Words(shown) == Words(real)
        && Numbers(shown).Zip(Numbers(real)).All(pair => pair.First.Agrees(pair.Second.Value));

    private static string Wrapped(string line)
    {
        if (line.Length <= Width || line.LastIndexOf(' ', Width) is not (> 2 and var cut))
            return line + "\n";
        return line[..cut] + "\n" + Wrapped("  " + line[(cut + 1)..]);
    }

    private static string Words(string text) => Spaces().Replace(Number().Replace(text, "#"), " ").Trim();

    private static IEnumerable<WrittenNumber> Numbers(string text) =>
        Number().Matches(text).Select(match => new WrittenNumber(match.Value));

    [GeneratedRegex(WrittenNumber.Pattern)]
    private static partial Regex Number();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
