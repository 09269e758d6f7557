using System.Text.RegularExpressions;
using Mono.Cecil;

namespace CounterfactualDensity.Architecture.Tests;

/// <summary>A type that no other type encloses, with the file that declares it.</summary>
internal sealed record SourceType(Project Project, string Folder, TypeDefinition Definition)
{
    public string Name => Project.PlainName(Definition);

    public override string ToString() => $"{Folder}/{Name}";
}

/// <summary>A project's source beside its built assembly.</summary>
internal sealed partial class Project
{
    /// <param name="folder">Holds the project file.</param>
    /// <param name="sources">A folder below it to treat as the whole project.</param>
    public Project(string folder, string sources = "")
    {
        Name = Path.GetFileName(folder);
        Module = ReadAssembly(folder);
        var root = Path.Combine(folder, sources);
        var definitions = Module.Types.ToLookup(PlainName);
        foreach (var path in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories))
        {
            var steps = Path.GetRelativePath(root, path).Split(Path.DirectorySeparatorChar);
            if (steps[0] is "bin" or "obj")
                continue;
            var code = CommentLine().Replace(File.ReadAllText(path), "");
            var declared = Declaration().Matches(code).SelectMany(match => definitions[match.Groups["name"].Value]);
            var place = steps.Length == 1 ? Layout.Root : steps[0];
            Files.Add(new SourceFile(place, code, [.. declared.Select(type => new SourceType(this, place, type))]));
        }
    }

    public static IReadOnlyList<Project> Product { get; } = In("src");

    public static IReadOnlyList<Project> Tests { get; } = In("tests");

    public string Name { get; }

    public ModuleDefinition Module { get; }

    public List<SourceFile> Files { get; } = [];

    public IEnumerable<SourceType> Types => Files.SelectMany(file => file.Types).Distinct();

    public static Project Named(string name) => Product.Single(project => project.Name == name);

    /// <summary>The names that the compiler makes start with a bracket or an underscore.</summary>
    public static bool IsWritten(TypeReference type) => char.IsLetter(type.Name[0]);

    /// <summary>Without the count of type parameters.</summary>
    public static string PlainName(TypeReference type) => type.Name.Split('`')[0];

    private static List<Project> In(string folder) =>
        [
            .. Directory
                .EnumerateDirectories(Repository.PathOf(folder))
                .Where(project => Directory.EnumerateFiles(project, "*.csproj").Any())
                .Select(project => new Project(project)),
        ];

    private static ModuleDefinition ReadAssembly(string folder)
    {
        // Like bin/Debug/net10.0, as this assembly's own is.
        var output = Path.Combine([
            folder,
            .. Path.TrimEndingDirectorySeparator(AppContext.BaseDirectory).Split(Path.DirectorySeparatorChar)[^3..],
        ]);
        var name = Path.GetFileName(folder) == Layout.Core + ".Cli" ? "cfdensity" : Path.GetFileName(folder);
        return ModuleDefinition.ReadModule(new MemoryStream(File.ReadAllBytes(Path.Combine(output, name + ".dll"))));
    }

    [GeneratedRegex(@"^ *//.*", RegexOptions.Multiline)]
    private static partial Regex CommentLine();

    [GeneratedRegex(
        @"^(?:[a-z]+ )*(?:class|record|struct|enum|interface|delegate \S+) (?<name>[A-Z]\w*)",
        RegexOptions.Multiline
    )]
    private static partial Regex Declaration();
}

/// <param name="Code">Without its lines of comment.</param>
internal sealed record SourceFile(string Folder, string Code, IReadOnlyList<SourceType> Types);
