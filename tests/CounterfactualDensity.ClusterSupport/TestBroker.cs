using System.Text;
using System.Text.Json;
using DotNet.Testcontainers.Builders;
using Testcontainers.RabbitMq;

namespace CounterfactualDensity.ClusterSupport;

/// <summary>
/// A real RabbitMQ on loopback, with a virtual host for each test and a TLS listener beside the plain one.
/// </summary>
internal sealed class TestBroker : IAsyncDisposable
{
    public const string Password = "broker-secret";

    private readonly TempFolder _folder = new();
    private readonly int _port = Ports.Free(4);
    private readonly int _virtualHosts;
    private ChildProcess? _process;
    private RabbitMqContainer? _container;
    private int _used;

    private TestBroker(int virtualHosts) => _virtualHosts = virtualHosts;

    /// <summary>
    /// The PEM file of the authority that signed the certificate, which is for the name localhost alone.
    /// </summary>
    public string AuthorityFile => _folder["authority.pem"];

    public int TlsPort => _port + 1;

    /// <param name="virtualHosts">
    /// They are defined at the start, since adding one later costs a second Erlang machine.
    /// </param>
    public static async Task<TestBroker> StartAsync(int virtualHosts)
    {
        var isNative = await LocalServices.AreNativeAsync();
        var broker = new TestBroker(virtualHosts);
        try
        {
            broker.WriteConfiguration(isNative);
            if (!isNative)
                broker._container = broker.Container();
            await LocalServices.ProbeByStartingAsync("RabbitMQ", broker.ResumeAsync);
            return broker;
        }
        catch
        {
            await broker.DisposeAsync();
            throw;
        }
    }

    /// <summary>The URL of a virtual host that no other test has.</summary>
    public string NewVirtualHost() =>
        Interlocked.Increment(ref _used) is var number && number <= _virtualHosts
            ? $"amqp://test:{Password}@127.0.0.1:{_port}/test{number}"
            : throw new InvalidOperationException(
                $"All {_virtualHosts} virtual hosts are taken. Start the broker with more."
            );

    /// <summary>Runs rabbitmqctl.</summary>
    public async Task ControlAsync(params string[] arguments)
    {
        if (_container is not null)
        {
            await _container.ExecAsync(["rabbitmqctl", .. arguments]);
            return;
        }

        using var control = LocalServices.Start(["control", _folder.Root, _port + 3, .. arguments]);
        if (await control.FinishAsync() is { ExitCode: not 0 } failed)
            throw new InvalidOperationException(failed.Output + failed.Error);
    }

    /// <summary>Ends the broker abruptly. Its data stays.</summary>
    public async Task HaltAsync()
    {
        _process?.Dispose();
        _process = null;
        if (_container is not null)
            await _container.StopAsync();
    }

    public async Task ResumeAsync()
    {
        if (_container is not null)
            await _container.StartAsync();
        else
            await Wait.ForPortAsync(
                TlsPort,
                _process = LocalServices.Start("broker", _folder.Root, _port, _port + 2, _port + 3)
            );
        await Wait.UntilAsync("the broker listens", () => Ports.ListensAsync(_port));
    }

    public async ValueTask DisposeAsync()
    {
        _process?.Dispose();
        if (_container is not null)
            await _container.DisposeAsync();
        _folder.Dispose();
    }

    private void WriteConfiguration(bool isNative)
    {
        var hosts = Enumerable.Range(1, _virtualHosts).Select(number => $"test{number}").ToList();
        _folder.Write(
            "definitions.json",
            JsonSerializer.Serialize(
                new
                {
                    users = new[]
                    {
                        new
                        {
                            name = "test",
                            password = Password,
                            tags = "",
                        },
                    },
                    vhosts = hosts.Select(name => new { name }),
                    permissions = hosts.Select(vhost => new
                    {
                        user = "test",
                        vhost,
                        configure = ".*",
                        write = ".*",
                        read = ".*",
                    }),
                }
            )
        );
        TestCertificates.Write(AuthorityFile, _folder["certificate.pem"], _folder["key.pem"]);
        var root = isNative ? _folder.Root : "/test";
        _folder.Write(
            "extra.conf",
            $"""
            load_definitions = {root}/definitions.json
            listeners.ssl.1 = {(isNative ? $"127.0.0.1:{TlsPort}" : "5671")}
            ssl_options.certfile = {root}/certificate.pem
            ssl_options.keyfile = {root}/key.pem

            """
        );
    }

    private RabbitMqContainer Container() =>
        new[] { "definitions.json", "certificate.pem", "key.pem" }
            .Aggregate(new RabbitMqBuilder("rabbitmq:4.1"), (builder, name) =>
                builder.WithResourceMapping(File.ReadAllBytes(_folder[name]), $"/test/{name}")
            )
            .WithResourceMapping(
                Encoding.UTF8.GetBytes(File.ReadAllText(_folder["extra.conf"])),
                "/etc/rabbitmq/conf.d/90-test.conf"
            )
            .WithPortBinding(_port, 5672)
            .WithPortBinding(TlsPort, 5671)
            .OnLoopback()
            .Build();
}

internal static class ContainerBuilders
{
    /// <summary>Docker publishes ports on every interface unless told otherwise.</summary>
    public static TBuilder OnLoopback<TBuilder, TContainer>(
        this IAbstractBuilder<TBuilder, TContainer, Docker.DotNet.Models.CreateContainerParameters> builder
    ) =>
        builder.WithCreateParameterModifier(parameters =>
        {
            foreach (var binding in parameters.HostConfig!.PortBindings!.Values.SelectMany(bindings => bindings))
                binding.HostIP = "127.0.0.1";
        });
}
