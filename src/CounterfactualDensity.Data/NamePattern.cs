using System.IO.Enumeration;

namespace CounterfactualDensity.Data;

/// <summary>Names in which * stands for any run of characters and ? for one. Case does not count.</summary>
internal static class NamePattern
{
    public static bool MayBe(string text) => text.AsSpan().ContainsAny('*', '?');

    public static bool Matches(string pattern, string name) =>
        FileSystemName.MatchesSimpleExpression(
            Names.Tidy(pattern).Replace(@"\", @"\\", StringComparison.Ordinal),
            Names.Tidy(name),
            ignoreCase: true
        );
}
