using System.Security.Cryptography;
using System.Text;
using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Yaml;

namespace CounterfactualDensity.Distributed.Access;

/// <summary>What a key file says.</summary>
/// <param name="Keys">Callers by the SHA-256 of their keys, in hexadecimal. A name may have several keys.</param>
/// <param name="Teams">
/// Each team's data locations, or null for a team that may read them all. Null if the file lists no teams.
/// </param>
internal sealed record KeyList(
    IReadOnlyDictionary<string, Caller> Keys,
    IReadOnlyDictionary<string, IReadOnlyList<string>?>? Teams
)
{
    public static readonly IReadOnlyList<string> Roles = ["read", "write", "admin"];

    public static KeyList Empty { get; } = new(new Dictionary<string, Caller>(), null);

    /// <summary>256 random bits, which is why a fast hash without salt is enough.</summary>
    public static string NewKey() => "cfd_" + RandomNumberGenerator.GetHexString(64, lowercase: true);

    public static string HashOf(string key) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)));

    /// <summary>The line of a key file that admits this key.</summary>
    public static string EntryOf(Caller caller, string key) =>
        $"- {{name: \"{caller.Name}\", role: {Roles[(int)caller.Role]}, team: \"{caller.Team}\", "
        + $"sha256: \"{HashOf(key)}\"}}";

    /// <summary>The file is a map of <c>teams</c> and <c>keys</c>, or just the list of keys.</summary>
    /// <param name="isReadable">Whether a place lies inside the coordinator's data locations.</param>
    public static KeyList Parse(string text, string source, Predicate<string> isReadable)
    {
        if (YamlTree.Parse(text, source) is not { } root)
            return Empty;
        var faults = new Faults(source);
        var file = new Field(root, "", "the key file", faults);
        var sections = file.IsList ? new Section(file, "keys") : file.Section(["teams", "keys"]);
        var teams = sections["teams"]
            ?.Entries()
            .ToDictionary(team => team.Key, IReadOnlyList<string>? (team) => ReadTeam(team, isReadable));
        var keys = new Dictionary<string, Caller>();
        foreach (var entry in sections["keys"]?.Items() ?? [])
        {
            if (ReadKey(entry) is not var (hash, caller))
                continue;
            // Otherwise a misspelt team would escape its limits.
            if (caller.Team != Caller.DefaultTeam && teams?.ContainsKey(caller.Team) == false)
                entry.Fault(
                    $"the team {Names.Quote(caller.Team)} is not listed under teams. Add it, or mend its name."
                );
            if (!keys.TryAdd(hash, caller))
                entry.Fault("an earlier entry has the same sha256. Give each its own key.");
        }

        faults.ThrowIfAny();
        return new KeyList(keys, teams);
    }

    /// <summary>Null if the team may read every data location. One that was taken off the list may read none.</summary>
    public IReadOnlyList<string>? PlacesOf(string team) =>
        Teams?.GetValueOrDefault(team, team == Caller.DefaultTeam ? null : []);

    private static List<string>? ReadTeam(Field team, Predicate<string> isReadable)
    {
        const string Limit = "data_locations";
        if (!Caller.IsTeam(team.Key))
            team.Fault(Caller.TeamRule);
        if (team.IsNull)
            return null;
        var section = team.Section([Limit]);
        // A limit that was left blank must not mean no limit.
        var isLimited = team.IsMap && team.Entries().Count > 0;
        if (!isLimited || section.Required(Limit, "[/data/cardiology]") is not { } limit)
            return null;
        var places = new List<string>();
        foreach (var item in limit.Listed())
        {
            if (item.Text() is not { } place)
                continue;
            if (place.Contains('?') || !isReadable(place))
                item.Fault("a team's data location must lie inside --data-locations, and hold no SAS token.");
            places.Add(place);
        }

        return places;
    }

    private static (string Hash, Caller Caller)? ReadKey(Field entry)
    {
        var key = entry.Section(["name", "role", "team", "sha256"]);
        var name = Checked(key.Required("name", "ada"), Caller.IsName, Caller.NameRule);
        var role = key.Required("role", "read")?.Choice(Roles);
        var team = key["team"] is { } named ? Checked(named, Caller.IsTeam, Caller.TeamRule) : Caller.DefaultTeam;
        var hash = Checked(
            key.Required("sha256", "the 64 digits that cfdensity key new prints"),
            text => text.Length == 64 && text.All(char.IsAsciiHexDigit),
            "sha256 is the key's hash, of 64 hexadecimal digits. The key itself never goes in this file."
        );
        return name is null || role is null || team is null || hash is null
            ? null
            : (hash.ToLowerInvariant(), new Caller(name, (Role)role, team));
    }

    private static string? Checked(Field? field, Predicate<string> isValid, string rule)
    {
        if (field?.Text() is not { } text)
            return null;
        if (isValid(text))
            return text;
        field.Fault(rule);
        return null;
    }
}
