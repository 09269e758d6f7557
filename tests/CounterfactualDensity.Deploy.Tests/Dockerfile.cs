namespace CounterfactualDensity.Deploy.Tests;

internal static class Dockerfile
{
    public static string Path { get; } = Repository.PathOf("deploy/Dockerfile");

    /// <summary>What follows each use of an instruction, with continued lines joined.</summary>
    public static IReadOnlyList<string> Instructions(string name) =>
        [
            .. File.ReadAllText(Path)
                .Replace("\\\n", " ", StringComparison.Ordinal)
                .Split('\n')
                .Where(line => line.StartsWith(name + " ", StringComparison.Ordinal))
                .Select(line => line[name.Length..].Trim()),
        ];

    public static string[] Words(string instruction) => instruction.Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
