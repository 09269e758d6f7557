using System.Text.RegularExpressions;

namespace CounterfactualDensity.Deploy.Tests.Packaging;

/// <summary>third-party/NOTICES.txt, where an entry is some names, one to a line, above an indented licence.</summary>
internal static class Notices
{
    public static string Folder { get; } = Repository.PathOf("third-party");

    /// <summary>By the name of the work: an SPDX expression, or the name of a file in the folder.</summary>
    public static IReadOnlyDictionary<string, string> Licences { get; } = Read();

    private static Dictionary<string, string> Read()
    {
        var text = File.ReadAllText(Path.Combine(Folder, "NOTICES.txt"));
        var licences = new Dictionary<string, string>();
        foreach (Match entry in Regex.Matches(text, @"(?m)(?:^(?<name>\S.*)\n)+ +Licence: (?<licence>.+)\n +\S"))
        {
            foreach (Capture name in entry.Groups["name"].Captures)
                licences.Add(name.Value, entry.Groups["licence"].Value);
        }

        return licences;
    }
}
