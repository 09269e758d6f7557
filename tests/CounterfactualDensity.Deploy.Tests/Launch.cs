using System.Globalization;
using System.Text.RegularExpressions;
using YamlDotNet.RepresentationModel;

namespace CounterfactualDensity.Deploy.Tests;

/// <summary>How a deployment starts and probes one container.</summary>
/// <param name="Port">The port that the probes call.</param>
/// <param name="Probes">Commands that exit with 0 when it is healthy.</param>
internal sealed record Launch(
    IReadOnlyList<string> Arguments,
    IReadOnlyDictionary<string, string> Environment,
    string Port,
    IReadOnlyList<string[]> Probes,
    int GraceSeconds
)
{
    /// <param name="secrets">The values in the secret that the chart refers to, by key.</param>
    public static Launch OfPod(YamlNode pod, IReadOnlyDictionary<string, string> secrets)
    {
        var container = pod.At("spec/containers/0")!;
        var probes = new[] { "startupProbe", "livenessProbe", "readinessProbe" }
            .Select(name => container.At($"{name}/httpGet")!)
            .ToList();
        var port = container
            .Items("ports")
            .Single(named => probes.TrueForAll(probe => probe.Text("port") == named.Text("name")))
            .Text("containerPort")!;
        // The kubelet calls the pod's own address, which a listener on loopback would not answer.
        Assert.Contains($"http://*:{port}", container.Texts("args"));
        return new Launch(
            container.Texts("args"),
            container
                .Items("env")
                .ToDictionary(
                    variable => variable.Text("name")!,
                    variable => variable.Text("value") ?? secrets[variable.Text("valueFrom/secretKeyRef/key")!]
                ),
            port,
            [
                .. probes.Select(probe =>
                    new[] { "curl", "--fail", "--silent", $"http://127.0.0.1:{port}{probe.Text("path")}" }
                ),
            ],
            int.Parse(pod.Text("spec/terminationGracePeriodSeconds")!, CultureInfo.InvariantCulture)
        );
    }

    public static Launch OfService(YamlNode service)
    {
        var check = service.Texts("healthcheck/test")[1..];
        var grace = Regex
            .Matches(service.Text("stop_grace_period")!, @"(\d+)([ms])")
            .Sum(part =>
                int.Parse(part.Groups[1].Value, CultureInfo.InvariantCulture) * (part.Groups[2].Value == "m" ? 60 : 1)
            );
        return new Launch(
            service.Texts("command"),
            service.Fields("environment").ToDictionary(variable => variable.Key, variable => (string)variable.Value!),
            new Uri(check[^1]).Port.ToString(CultureInfo.InvariantCulture),
            [check],
            grace
        );
    }

    /// <summary>
    /// The same launch on this machine: its port becomes a loopback one, and each of <paramref name="places"/> its
    /// stand-in.
    /// </summary>
    public Launch MovedTo(string url, IReadOnlyDictionary<string, string> places)
    {
        var map = new Dictionary<string, string>(places)
        {
            [$"http://*:{Port}"] = url,
            [$"http://127.0.0.1:{Port}"] = url,
        };
        var pattern = string.Join('|', map.Keys.Select(Regex.Escape));
        string Moved(string text) => Regex.Replace(text, pattern, match => map[match.Value]);
        return this with
        {
            Arguments = [.. Arguments.Select(Moved)],
            Environment = Environment.ToDictionary(variable => variable.Key, variable => Moved(variable.Value)),
            Probes = [.. Probes.Select(probe => probe.Select(Moved).ToArray())],
        };
    }
}
