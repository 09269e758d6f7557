namespace CounterfactualDensity.Deploy.Tests;

/// <summary>What the manifests must say for KEDA, the kubelet and the network to do what is meant.</summary>
public sealed class ChartServiceTests
{
    [SkippableFact]
    public async Task Keda_is_given_the_brokers_private_authority_and_told_to_use_it()
    {
        var chart = await Chart.RenderAsync("azure");
        var authentication = chart.One("TriggerAuthentication", "worker");
        var authority = authentication.Items("spec/secretTargetRef").Single(item => item.Text("parameter") == "ca");
        var tls = Assert.Single(authentication.Items("spec/configMapTargetRef"));
        var map = Assert.Single(chart.All("ConfigMap"));

        Assert.Equal(("rabbitmq-ca", "ca.crt"), (authority.Text("name"), authority.Text("key")));
        Assert.Equal(("tls", map.Text("metadata/name")), (tls.Text("parameter"), tls.Text("name")));
        Assert.Equal("enable", map.Text($"data/{tls.Text("key")}"));
        Assert.DoesNotContain("tls", (await Chart.RenderAsync("default", "test", "keda.enabled=true")).Text);
    }

    [SkippableTheory]
    [InlineData("true", "true")]
    [InlineData("false", null)]
    public async Task A_claim_that_is_mounted_read_only_is_out_of_the_kubelets_reach(string mount, string? claim)
    {
        var chart = await Chart.RenderAsync(
            "default",
            "test",
            "coordinator.extraVolumes[0].name=data,coordinator.extraVolumes[0].persistentVolumeClaim.claimName=exports",
            "coordinator.extraVolumeMounts[0].name=data,coordinator.extraVolumeMounts[0].mountPath=/data",
            $"coordinator.extraVolumeMounts[0].readOnly={mount}"
        );

        var volume = chart.Pod("coordinator").Items("spec/volumes").Single(volume => volume.Text("name") == "data");
        Assert.Equal(claim, volume.Text("persistentVolumeClaim/readOnly"));
    }

    [SkippableFact]
    public async Task A_load_balancer_keeps_the_addresses_that_the_policy_admits()
    {
        var chart = await Chart.RenderAsync(
            "default",
            "test",
            "service.type=LoadBalancer,networkPolicy.ingressFrom[0].ipBlock.cidr=10.0.0.0/8"
        );

        Assert.Equal("Local", chart.One("Service", "coordinator").Text("spec/externalTrafficPolicy"));
        Assert.Equal(
            "10.0.0.0/8",
            chart.One("NetworkPolicy", "coordinator").Text("spec/ingress/0/from/1/ipBlock/cidr")
        );
    }

    [SkippableTheory]
    [InlineData("worker.scratchSize=50Gi", "50Gi")]
    [InlineData("worker.resources.requests.ephemeral-storage=5Gi", "5Gi")]
    [InlineData("worker.resources.limits.ephemeral-storage=5Gi", null)]
    public async Task A_pod_asks_for_room_for_its_scratch_volume_unless_told_otherwise(string setting, string? asked)
    {
        const string Request = "spec/containers/0/resources/requests/ephemeral-storage";
        var chart = await Chart.RenderAsync("default", "test", setting);

        Assert.Equal(asked, chart.Pod("worker").Text(Request));
        Assert.Equal("20Gi", chart.Pod("coordinator").Text(Request));
        Assert.Equal("4Gi", chart.Pod("worker").Text("spec/containers/0/resources/requests/memory"));
    }
}
