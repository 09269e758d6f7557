using System.Text.RegularExpressions;
using CounterfactualDensity.Pipeline.Running;
using YamlDotNet.RepresentationModel;

namespace CounterfactualDensity.Deploy.Tests.Packaging;

/// <summary>The workflows and the citation file cannot be run here, so they are held to what they refer to.</summary>
public sealed class ReleaseFileTests
{
    private readonly YamlNode _ci = Document(".github/workflows/ci.yml");
    private readonly YamlNode _release = Document(".github/workflows/release.yml");

    [Fact]
    public void CI_runs_everything_once_and_the_portable_tests_on_three_systems()
    {
        var systems = _ci.Texts("jobs/portable/strategy/matrix/os").Select(runner => runner.Split('-')[0]);

        Assert.Contains(".ci/run", Commands(_ci, "everything"));
        Assert.Contains(".ci/portable", Commands(_ci, "portable"));
        Assert.Equal(["ubuntu", "windows", "macos"], systems);
    }

    [Fact]
    public void Only_the_tests_of_the_cluster_and_its_deployment_are_not_portable()
    {
        var portable = Regex.Matches(Text(".ci/portable"), @"\S+\.Tests").Select(match => match.Value).ToHashSet();
        portable.SymmetricExceptWith(
            new DirectoryInfo(Repository.PathOf("tests")).GetDirectories("*.Tests").Select(folder => folder.Name)
        );

        Assert.Equal(
            ["CounterfactualDensity.Deploy.Tests", "CounterfactualDensity.Distributed.Tests"],
            portable.Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public void A_tag_tries_every_archive_and_the_image_before_it_drafts_a_release()
    {
        var built = Regex.Match(Text("deploy/archives.sh"), @"known=\((.+)\)").Groups[1].Value.Split(' ');
        var tried = _release.Items("jobs/try/strategy/matrix/include").Select(entry => entry.Text("runtime"));

        Assert.Equal(["v*"], _release.Texts("on/push/tags"));
        Assert.Equal(built, tried);
        Assert.Equal(["try", "image"], _release.Texts("jobs/draft/needs"));
    }

    [Fact]
    public void Every_path_in_a_workflows_commands_exists()
    {
        var paths = (
            from workflow in new[] { _ci, _release }
            from job in workflow.Fields("jobs").Keys
            from command in Commands(workflow, job)
            from path in Regex.Matches(command, @"(\.ci|deploy|src|examples)/[\w./]+")
            select path.Value
        ).ToList();

        Assert.Contains("deploy/Dockerfile", paths);
        Assert.All(paths, path => Assert.True(Path.Exists(Repository.PathOf(path)), path));
    }

    [Fact]
    public void The_citation_file_and_the_chart_have_this_version()
    {
        Assert.Equal(Reconciler.ProductVersion, Document("CITATION.cff").Text("version"));
        Assert.Equal(Reconciler.ProductVersion, Document($"{Chart.Folder}/Chart.yaml").Text("version"));
    }

    private static string Text(string path) => File.ReadAllText(Repository.PathOf(path));

    private static YamlNode Document(string path) => Yaml.Documents(Text(path))[0];

    private static IEnumerable<string> Commands(YamlNode workflow, string job) =>
        workflow.Items($"jobs/{job}/steps").Select(step => step.Text("run")).OfType<string>();
}
