namespace CounterfactualDensity.Cli.Terminal;

internal static class TerminalText
{
    /// <summary>Replaces control characters but the line feed, so that users' text cannot steer the terminal.</summary>
    public static string Plain(string text) =>
        string.Concat(text.Select(character => char.IsControl(character) && character != '\n' ? '\uFFFD' : character));
}
