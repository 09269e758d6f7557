using CounterfactualDensity.Deploy.Tests.Tools;
using CounterfactualDensity.Distributed.Messaging;
using YamlDotNet.RepresentationModel;

namespace CounterfactualDensity.Deploy.Tests;

public sealed class ChartTests
{
    private static readonly string[] Roles = ["coordinator", "worker"];

    public static TheoryData<string> ValueSets =>
        [
            "default",
            .. Directory
                .GetFiles(Repository.PathOf($"{Chart.Folder}/ci"))
                .Select(path => Path.GetFileName(path)[..^"-values.yaml".Length]),
        ];

    [SkippableTheory]
    [MemberData(nameof(ValueSets))]
    public async Task Every_value_set_lints_and_renders_valid_restricted_pods(string valueSet)
    {
        (await DeployTools.HelmAsync(["lint", "--strict", Chart.Folder, .. Chart.ValuesOf(valueSet)])).Succeeded();
        // The longest name that Helm allows.
        var chart = await Chart.RenderAsync(valueSet, release: new string('r', 53));

        var verdicts = (await DeployTools.ValidateManifestsAsync(chart.Text))
            .Succeeded()
            .Split('\n', StringSplitOptions.RemoveEmptyEntries);

        Assert.Equal(chart.Objects.Select(manifest => $"valid {manifest.Text("kind")}"), verdicts);
        Assert.All(chart.Objects, manifest => Assert.InRange(manifest.Text("metadata/name")!.Length, 1, 63));
        Assert.Empty(chart.All("Secret"));
        Assert.All(Roles.Select(chart.Pod), AssertRestricted);
    }

    [SkippableFact]
    public async Task Validation_finds_wrong_types_unknown_fields_and_unknown_versions()
    {
        var broken = (await Chart.RenderAsync("azure"))
            .Text.Replace("targetPort: http", "targetPort: [http]", StringComparison.Ordinal)
            .Replace("readOnlyRootFilesystem", "readOnlyRootFileSystem", StringComparison.Ordinal)
            .Replace("maxReplicaCount: 16", "maxReplicaCount: many", StringComparison.Ordinal)
            .Replace("secretTargetRef", "secretRef", StringComparison.Ordinal)
            .Replace("policy/v1", "policy/v9", StringComparison.Ordinal);

        var result = await DeployTools.ValidateManifestsAsync(broken);

        Assert.Equal(1, result.ExitCode);
        Assert.Matches("invalid Service: .*targetPort", result.Output);
        Assert.Matches("invalid Deployment: unknown field .*/readOnlyRootFileSystem", result.Output);
        Assert.Matches("invalid ScaledObject: .*maxReplicaCount", result.Output);
        Assert.Contains("invalid TriggerAuthentication: unknown field /spec/secretRef", result.Output);
        Assert.Contains("invalid PodDisruptionBudget: no schema", result.Output);
    }

    [SkippableTheory]
    [InlineData("worker.thread=4", "thread")]
    [InlineData("worker.threads=0", "/worker/threads")]
    [InlineData("apiKey.secret.name=", "needs a key")]
    [InlineData("retention=0d", "/retention")]
    [InlineData("store.url=https://example.blob.core.windows.net/c?sig=abc", "/store/url")]
    [InlineData("store.url=https://example.blob.core.windows.net/c", "store.url holds no credential")]
    [InlineData("workloadIdentity.enabled=true", "needs workloadIdentity.clientId")]
    [InlineData(
        "dataLocations.list={https://example.blob.core.windows.net/c}",
        "dataLocations.list holds no credential"
    )]
    [InlineData("keda.minReplicas=17", "must not exceed")]
    [InlineData("ingress.enabled=true", "needs ingress.host")]
    [InlineData("ingress.enabled=true,ingress.host=example.org", "shut out the ingress controller")]
    [InlineData("service.type=LoadBalancer", "shut out the clients of a LoadBalancer")]
    [InlineData("service.type=NodePort", "shut out the clients of a NodePort")]
    public async Task A_wrong_value_is_refused_by_name(string setting, string message)
    {
        var result = await DeployTools.HelmAsync("template", "test", Chart.Folder, "--set", setting);

        Assert.NotEqual(0, result.ExitCode);
        Assert.Contains(message, result.Error);
    }

    [SkippableFact]
    public async Task Keda_alone_sets_the_number_of_workers_and_counts_running_tasks()
    {
        var scaled = await Chart.RenderAsync("azure");
        var plain = await Chart.RenderAsync("mounted-data");
        var scaler = scaled.One("ScaledObject", "worker");
        var trigger = scaler.At("spec/triggers/0/metadata")!;

        Assert.Null(scaled.One("Deployment", "worker").At("spec/replicas"));
        Assert.Equal(scaled.One("Deployment", "worker").Text("metadata/name"), scaler.Text("spec/scaleTargetRef/name"));
        Assert.Equal(
            scaled.One("TriggerAuthentication", "worker").Text("metadata/name"),
            scaler.Text("spec/triggers/0/authenticationRef/name")
        );
        Assert.Equal(
            ("0", "http", "false", "2"),
            (
                scaler.Text("spec/minReplicaCount"),
                trigger.Text("protocol"),
                trigger.Text("excludeUnacknowledged"),
                trigger.Text("value")
            )
        );
        Assert.Equal(Bus.TaskQueue, trigger.Text("queueName"));
        Assert.Equal("4", plain.One("Deployment", "worker").Text("spec/replicas"));
        Assert.Empty(plain.All("ScaledObject"));
    }

    [SkippableFact]
    public async Task Each_selector_finds_the_pods_of_its_role_alone()
    {
        var chart = await Chart.RenderAsync("azure");
        foreach (
            var manifest in chart.Objects.Where(manifest =>
                manifest.Text("kind") is "Deployment" or "Service" or "PodDisruptionBudget" or "NetworkPolicy"
            )
        )
        {
            var selector = (YamlMappingNode)
                (
                    manifest.At("spec/selector/matchLabels")
                    ?? manifest.At("spec/podSelector/matchLabels")
                    ?? manifest.At("spec/selector")
                )!;
            var selected = Assert.Single(Roles, role =>
                selector.All(((YamlMappingNode)chart.Pod(role).At("metadata/labels")!).Contains)
            );
            Assert.EndsWith(selected, manifest.Text("metadata/name"));
        }

        Assert.Equal(
            chart.One("Service", "coordinator").Text("metadata/name"),
            chart.One("Ingress", "coordinator").Text("spec/rules/0/http/paths/0/backend/service/name")
        );
        Assert.Null(chart.One("NetworkPolicy", "worker").At("spec/ingress"));
    }

    [SkippableFact]
    public async Task Workload_identity_reaches_both_roles_and_the_keys_reach_the_coordinator_alone()
    {
        var chart = await Chart.RenderAsync("azure");
        var account = Assert.Single(chart.All("ServiceAccount"));
        IEnumerable<string?> Secrets(string role) =>
            chart
                .Pod(role)
                .Items("spec/containers/0/env")
                .Select(variable => variable.Text("valueFrom/secretKeyRef/key"))
                .OfType<string>();

        Assert.Equal(
            "00000000-0000-0000-0000-000000000001",
            (string?)account.Fields("metadata/annotations")["azure.workload.identity/client-id"]
        );
        Assert.All(Roles.Select(chart.Pod), pod =>
            Assert.Equal(
                ("true", account.Text("metadata/name")),
                (
                    (string?)pod.Fields("metadata/labels")["azure.workload.identity/use"],
                    pod.Text("spec/serviceAccountName")
                )
            )
        );
        Assert.Equal(["broker"], Secrets("worker"));
        Assert.Equal(["broker", "api-key", "read-only-key", "webhook-url", "webhook-secret"], Secrets("coordinator"));
    }

    [SkippableFact]
    public async Task The_key_file_is_mounted_as_a_folder_so_that_it_can_change_and_in_the_coordinator_alone()
    {
        var chart = await Chart.RenderAsync("azure");
        var container = chart.Pod("coordinator").At("spec/containers/0")!;
        var mount = container.Items("volumeMounts").Single(mount => mount.Text("name") == "keys");
        var volume = chart.Pod("coordinator").Items("spec/volumes").Single(volume => volume.Text("name") == "keys");
        var variable = container.Items("env").Single(variable => variable.Text("name") == "CFDENSITY_KEY_FILE");

        Assert.Null(mount.At("subPath"));
        Assert.Equal($"{mount.Text("mountPath")}/{volume.Text("secret/items/0/path")}", variable.Text("value"));
        Assert.DoesNotContain(chart.Pod("worker").Items("spec/volumes"), volume => volume.Text("name") == "keys");
    }

    private static void AssertRestricted(YamlNode pod)
    {
        var shared = pod.At("spec/securityContext")!;
        var own = pod.At("spec/containers/0/securityContext")!;
        Assert.Equal(("true", "RuntimeDefault"), (shared.Text("runAsNonRoot"), shared.Text("seccompProfile/type")));
        Assert.Equal(
            ("false", "true", "ALL"),
            (own.Text("allowPrivilegeEscalation"), own.Text("readOnlyRootFilesystem"), own.Text("capabilities/drop/0"))
        );
        Assert.Equal($"{shared.Text("runAsUser")}:{shared.Text("runAsGroup")}", Dockerfile.Instructions("USER")[^1]);
    }
}
