using System.Text.RegularExpressions;

namespace CounterfactualDensity.Architecture.Tests;

/// <summary>Code in one folder that uses a type.</summary>
internal sealed record Use(string Folder, string User, SourceType Used)
{
    public override string ToString() => $"{Folder}/{User} uses {Used}";
}

internal static partial class Uses
{
    /// <summary>Each use that one project makes of another's types, or of its own.</summary>
    public static List<Use> Between(Project user, Project used) =>
        [.. Compiled(user, used).Concat(Named(user, used)).Distinct()];

    /// <summary>The uses of a folder that does not come before the user's own.</summary>
    public static List<string> Against(string[] order, Project project) =>
        [
            .. Between(project, project)
                .Where(use => Array.IndexOf(order, use.Used.Folder) > Array.IndexOf(order, use.Folder))
                .Select(use => use.ToString())
                .Order(StringComparer.Ordinal),
        ];

    private static IEnumerable<Use> Compiled(Project user, Project used)
    {
        var types = used.Types.ToLookup(type => type.Definition.FullName);
        // A file that is linked from another project has no folder here.
        var folders = user.Types.ToDictionary(type => type.Definition, type => type.Folder);
        return from type in user.Module.Types.Where(Project.IsWritten)
            from name in CompiledUses.Of(type)
            from target in types[name]
            select new Use(folders.GetValueOrDefault(type, ""), Project.PlainName(type), target);
    }

    /// <summary>
    /// The compiler copies a constant's value and leaves no trace of its type, so the source is searched.
    /// </summary>
    private static IEnumerable<Use> Named(Project user, Project used)
    {
        var constants = used
            .Types.SelectMany(Constants, (type, constant) => (Type: type, Name: constant))
            .ToLookup(constant => constant.Name, constant => constant.Type);
        return from file in user.Files
            from name in NamesIn(file.Code)
            from target in constants[name]
            select new Use(file.Folder, file.Types is [var first, ..] ? first.Name : "", target);
    }

    private static IEnumerable<string> Constants(SourceType type) =>
        from owner in CompiledUses.WithNested(type.Definition)
        from field in owner.Fields
        where field.IsLiteral && !field.IsPrivate
        from member in new[] { field.Name, "*" }
        select $"{Project.PlainName(owner)}.{member}";

    private static IEnumerable<string> NamesIn(string code) =>
        [
            .. Member().Matches(code).Select(match => $"{match.Groups["type"]}.{match.Groups["member"]}"),
            .. StaticUsing().Matches(code).Select(match => $"{match.Groups["type"]}.*"),
        ];

    [GeneratedRegex(@"\b(?<type>[A-Z]\w*)\s*\.(?=(?<member>\w+))")]
    private static partial Regex Member();

    [GeneratedRegex(@"using static [\w.]+\.(?<type>\w+);")]
    private static partial Regex StaticUsing();
}
