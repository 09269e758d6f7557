using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Runs;
using RabbitMQ.Client.Exceptions;

namespace CounterfactualDensity.Distributed.Tests.Scripted;

public sealed class BrokerTlsTests(ScriptedCluster shared) : ScriptedTest(shared)
{
    [SkippableFact]
    public async Task A_cluster_runs_over_amqps_and_trusts_only_the_right_authority_and_name()
    {
        var services = await Shared.ServicesAsync();
        var url = new UriBuilder(services.NewVirtualHost())
        {
            Scheme = "amqps",
            Host = "localhost",
            Port = services.Broker.TlsPort,
        }.ToString();
        using var cluster = new TestCluster(url, services.NewStore()) { Command = ScriptedNode.Command };
        var untrusting = cluster.StartWorker();
        cluster.Environment["CFDENSITY_BROKER_CA"] = services.Broker.AuthorityFile;
        cluster.StartWorker();
        await cluster.StartCoordinatorAsync();

        Assert.Equal(
            RunState.Finished,
            (await cluster.EndOfAsync((await new Script(2, 2).SubmitAsync(cluster.Client)).Id)).State
        );

        await Wait.UntilAsync("the worker without the authority refuses the broker", () =>
            untrusting.Error.Contains("certificate")
        );
        using var other = new TempFolder();
        TestCertificates.Write(other["authority.pem"], other["certificate.pem"], other["key.pem"]);
        BrokerAddress[] wrong =
        [
            new(url),
            new(url, other["authority.pem"]),
            new(url.Replace("localhost", "127.0.0.1"), services.Broker.AuthorityFile),
        ];
        foreach (var address in wrong)
            Assert.Contains(
                "certificate",
                (await Assert.ThrowsAsync<BrokerUnreachableException>(() => address.ConnectAsync(default))).ToString()
            );
    }
}
