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

    public string RequiredText(ParseResult parsed) =>
        Text(parsed) ?? throw new InputException($"Give {Name} {HelpName}, or set {_variable}.");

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

    public InputException Invalid(string expected) => new($"{Name} ({_variable}) must be {expected}.");
}
