using System.Text.RegularExpressions;
using CounterfactualDensity.Deploy.Tests.Tools;

namespace CounterfactualDensity.Deploy.Tests;

public sealed class ContainerFileTests
{
    private const string PinnedImage = @"^[a-z./-]+:\d+\.\d+\.\d+(-[a-z]+)?$";

    [SkippableFact]
    public async Task The_dockerfile_lints_and_a_broken_copy_does_not()
    {
        using var folder = new TempFolder();
        var broken = folder.Write(
            "Dockerfile",
            File.ReadAllText(Dockerfile.Path).Replace("EXPOSE 8080", "EXPOSE http", StringComparison.Ordinal)
        );

        Assert.Empty((await DeployTools.NpmToolAsync("dockerfile-utils", "lint", Dockerfile.Path)).Succeeded().Trim());
        Assert.NotEqual(0, (await DeployTools.NpmToolAsync("dockerfile-utils", "lint", broken)).ExitCode);
    }

    [Fact]
    public void The_image_is_pinned_precompiled_and_has_what_LightGBM_and_time_zones_need()
    {
        var images = Dockerfile
            .Instructions("FROM")
            .Select(from => Dockerfile.Words(from).First(word => word[0] != '-'))
            .ToList();
        var commands = Dockerfile.Instructions("RUN").SelectMany(Dockerfile.Words).ToHashSet();

        Assert.Equal(2, images.Count);
        Assert.All(images, image => Assert.Matches(PinnedImage, image));
        Assert.Superset(new HashSet<string> { "-p:PublishReadyToRun=true", "libgomp1", "tzdata", "curl" }, commands);
        Assert.Matches(@"^[1-9]\d*:[1-9]\d*$", Dockerfile.Instructions("USER")[^1]);
    }

    [Fact]
    public void The_chart_deploys_this_version()
    {
        var version = Regex
            .Match(File.ReadAllText(Repository.PathOf("Directory.Build.props")), "<Version>(.+)</Version>")
            .Groups[1]
            .Value;

        Assert.Equal(
            version,
            Yaml.Documents(File.ReadAllText(Repository.PathOf($"{Chart.Folder}/Chart.yaml")))[0].Text("appVersion")
        );
    }

    [SkippableFact]
    public async Task The_compose_file_lints_and_a_broken_copy_does_not()
    {
        using var folder = new TempFolder();
        var broken = folder.Write(
            "docker-compose.yml",
            File.ReadAllText(ComposeFile.Path).Replace("healthcheck:", "health_check:", StringComparison.Ordinal)
        );
        Task<ProcessResult> LintAsync(string path) =>
            DeployTools.NpmToolAsync(
                "dclint",
                "--config",
                DeployTools.Source("dclint.json"),
                "--max-warnings",
                "0",
                path
            );

        (await LintAsync(ComposeFile.Path)).Succeeded();
        Assert.NotEqual(0, (await LintAsync(broken)).ExitCode);
    }

    [SkippableFact]
    public async Task Compose_pins_its_images_checks_their_health_and_listens_on_loopback()
    {
        var services = await ComposeFile.ServicesAsync("0123456789abcdef");
        var ports = services.Values.SelectMany(service => service.Items("ports")).ToList();

        Assert.Equal(
            ["azurite", "coordinator", "jaeger", "rabbitmq", "worker"],
            services.Keys.Order(StringComparer.Ordinal)
        );
        Assert.All(services.Values, service => Assert.NotEmpty(service.Texts("healthcheck/test")));
        Assert.All(services.Values.Where(service => service.At("build") is null), service =>
            Assert.Matches(PinnedImage, service.Text("image"))
        );
        Assert.Equal(2, ports.Count);
        // Compose 1 prints a port as text, and later versions as fields.
        Assert.All(ports, port => Assert.StartsWith("127.0.0.1", port.Text("host_ip") ?? port.ToString()));
        Assert.Empty(services["worker"].Items("ports"));
    }

    [SkippableFact]
    public async Task Compose_has_no_default_key()
    {
        var result = await ComposeFile.ConfigAsync("");

        Assert.NotEqual(0, result.ExitCode);
        Assert.Contains("set it in .env", result.Error);
    }
}
