using System.CommandLine;
using System.Globalization;
using CounterfactualDensity.Data;

namespace CounterfactualDensity.Cli.Options;

/// <summary>
/// A flag such as --cache-mb, for which the variable CFDENSITY_CACHE_MB stands in. Help and errors never show its
/// value, which may be a secret.
/// </summary>
internal sealed class Setting : Option<string>
{
    private readonly string _variable;

    public Setting(string flag, string valueName, string description)
        : base(flag)
    {
        _variable = "CFDENSITY_" + flag[2..].Replace('-', '_').ToUpperInvariant();
        HelpName = valueName;
        Description = $"{description} [{_variable}]";
    }

    public string? Text(ParseResult parsed) =>
        (parsed.GetValue(this) ?? Environment.GetEnvironmentVariable(_variable))?.Trim() is { Length: > 0 } text
            ? text
            : null;

    public string RequiredText(ParseResult parsed) => Text(parsed) ?? throw Missing();

    public string[]? List(ParseResult parsed) =>
        Text(parsed)?.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            is { Length: > 0 } items
            ? items
            : null;

    public int Number(ParseResult parsed, int fallback, int most) =>
        Text(parsed) switch
        {
            null => fallback,
            var text
                when int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
                    && number >= 1
                    && number <= most => number,
            _ => throw Invalid($"a whole number from 1 to {most}"),
        };

    /// <summary>A length of time like 90d, 12h, 30m or 0s.</summary>
    public TimeSpan? Age(ParseResult parsed)
    {
        if (Text(parsed) is not { } text)
            return null;
        var seconds = text[^1] switch
        {
            'd' => 86_400,
            'h' => 3600,
            'm' => 60,
            's' => 1,
            _ => 0L,
        };
        var isCount = int.TryParse(text[..^1], NumberStyles.None, CultureInfo.InvariantCulture, out var count);
        return seconds > 0 && isCount && text.Length <= 8
            ? TimeSpan.FromSeconds(count * seconds)
            : throw Invalid("a whole number and a unit (d, h, m or s), like 90d");
    }

    public InputException Missing() => new($"Give {Name} {HelpName}, or set {_variable}.");

    public InputException Invalid(string expected) => new($"{Name} ({_variable}) must be {expected}.");
}
