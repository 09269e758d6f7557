using System.Text.RegularExpressions;

namespace CounterfactualDensity.Docs.Tests.Tutorial;

/// <summary>
/// Follows the README and then the tutorial once, as a reader would, up to the cluster. A block of sh is typed. One of
/// yaml is saved in the file that its first line names, or added to it. One of text is what the last sh printed.
/// </summary>
public sealed partial class Walkthrough : IDisposable
{
    /// <summary>Where the README's results are kept, since the tutorial writes to the same folder.</summary>
    internal const string ReadmeResults = "readme";

    private readonly Lazy<Task> _followed;

    public Walkthrough() => _followed = new(FollowOnceAsync);

    internal static DocPage Page { get; } = DocPage.Named("tutorial.md");

    internal ReadersFolder Folder { get; } = new();

    /// <summary>The whole output behind each block of text, in the page's order.</summary>
    internal List<string> Outputs { get; } = [];

    internal string ReadmeOutput { get; private set; } = "";

    internal static bool StartsCluster(CodeBlock block) =>
        block.Text.StartsWith("deploy/local-cluster.sh", StringComparison.Ordinal);

    internal Task FollowAsync()
    {
        Skip.If(OperatingSystem.IsWindows(), "The tutorial's commands are typed into bash.");
        return _followed.Value;
    }

    public void Dispose() => Folder.Dispose();

    private async Task FollowOnceAsync()
    {
        var example = Assert.Single(ReadmeCommand().Matches(DocPage.Readme.Read()));
        ReadmeOutput = (await Folder.TypeAsync("cfdensity " + example.Groups["arguments"].Value)).Output;
        Directory.Move(Folder["results"], Folder[ReadmeResults]);

        var printed = "";
        foreach (var block in Page.Blocks().TakeWhile(block => !StartsCluster(block)))
        {
            switch (block.Language)
            {
                case "sh":
                    printed = (await Folder.TypeAsync(block.Text)).Output;
                    break;
                case "yaml":
                    Save(block.Text);
                    break;
                case "text":
                    Outputs.Add(printed);
                    break;
                default:
                    Assert.Fail($"Nothing checks this block:\n{block.Text}");
                    break;
            }
        }
    }

    private void Save(string yaml)
    {
        var heading = FileHeading().Match(yaml);
        Assert.True(heading.Success, $"This block does not name its file:\n{yaml}");
        var path = Folder[heading.Groups["file"].Value];
        File.WriteAllText(path, heading.Groups["adds"].Success ? File.ReadAllText(path) + yaml : yaml);
    }

    [GeneratedRegex(@"dotnet run --project src/CounterfactualDensity\.Cli -- (?<arguments>run .*)")]
    private static partial Regex ReadmeCommand();

    [GeneratedRegex(@"^# (?<adds>Add to )?(?<file>\w+\.yaml)\n")]
    private static partial Regex FileHeading();
}
