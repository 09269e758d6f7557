using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace CounterfactualDensity.Distributed.Access;

internal enum Role
{
    /// <summary>Views and downloads its team's work.</summary>
    Read,

    /// <summary>Also uploads, submits, schedules, cancels and deletes, for its team.</summary>
    Write,

    /// <summary>Also views, cancels and deletes the work of every other team.</summary>
    Admin,
}

/// <summary>Who makes a request.</summary>
/// <param name="Name">The name of the key.</param>
/// <param name="Team">The team that owns what this caller makes.</param>
internal sealed record Caller(string Name, Role Role, string Team)
{
    /// <summary>The team of the keys in variables, of keys that name none, and of records that name none.</summary>
    public const string DefaultTeam = "default";

    public const string TeamRule = "A team's name is up to 64 lower-case letters, digits, hyphens and underscores.";

    public const string NameRule = "A key's name is up to 64 letters, digits and the signs - _ . @";

    public bool CanWrite => Role != Role.Read;

    /// <summary>Lower case only, since a store's folders may not tell cases apart.</summary>
    public static bool IsTeam(string text) =>
        text.Length is > 0 and <= 64
        && text.All(sign => char.IsAsciiLetterLower(sign) || char.IsAsciiDigit(sign) || sign is '-' or '_');

    public static bool IsName(string text) =>
        text.Length is > 0 and <= 64 && text.All(sign => char.IsAsciiLetterOrDigit(sign) || "-_.@".Contains(sign));

    /// <summary>Gives a route's handler the caller that the guard let in.</summary>
    public static ValueTask<Caller?> BindAsync(HttpContext context) =>
        ValueTask.FromResult<Caller?>(context.Features.GetRequiredFeature<Caller>());

    public bool Sees(string team) => Role == Role.Admin || team == Team;
}
