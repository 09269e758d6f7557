using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using CounterfactualDensity.Data;
using MassTransit;
using RabbitMQ.Client;

namespace CounterfactualDensity.Distributed.Messaging;

/// <summary>
/// Where RabbitMQ is and how to trust it. Over amqps, the certificate's chain and host name are both checked.
/// </summary>
internal sealed class BrokerAddress
{
    private const string Form =
        "The broker must be a URL like amqp://USER:PASSWORD@HOST:5672/VHOST or amqps://..., "
        + "with special characters percent-encoded.";

    private readonly ConnectionFactory _parsed;
    private readonly X509Certificate2Collection? _authorities;

    /// <param name="authorityFile">A PEM file of the authorities to trust in place of the system's.</param>
    public BrokerAddress(string url, string? authorityFile = null)
    {
        if (
            !Uri.TryCreate(url, UriKind.Absolute, out var uri)
            || uri.Scheme is not ("amqp" or "amqps")
            || uri.Host.Length == 0
        )
            throw new InputException(Form);
        try
        {
            _parsed = new ConnectionFactory
            {
                Uri = uri,
                AutomaticRecoveryEnabled = false,
                RequestedConnectionTimeout = TimeSpan.FromSeconds(10),
            };
        }
        catch (ArgumentException)
        {
            throw new InputException(Form);
        }

        if (_parsed.VirtualHost.Length == 0)
            _parsed.VirtualHost = "/";
        if (authorityFile is not null)
            _authorities = _parsed.Ssl.Enabled
                ? ReadAuthorities(authorityFile)
                : throw new InputException("--broker-ca needs an amqps:// broker.");
        _parsed.Ssl.AcceptablePolicyErrors = SslPolicyErrors.None;
        _parsed.Ssl.CertificateValidationCallback = Trusts;
    }

    public Task<IConnection> ConnectAsync(CancellationToken cancellation) =>
        _parsed.CreateConnectionAsync("cfdensity", cancellation);

    public void Configure(IRabbitMqBusFactoryConfigurator bus) =>
        bus.Host(_parsed.HostName, (ushort)_parsed.Port, _parsed.VirtualHost, host =>
        {
            host.Username(_parsed.UserName);
            host.Password(_parsed.Password);
            host.Heartbeat(TimeSpan.FromSeconds(30));
            if (!_parsed.Ssl.Enabled)
                return;
            host.UseSsl(ssl =>
            {
                ssl.Protocol = SslProtocols.None;
                ssl.ServerName = _parsed.HostName;
                ssl.CertificateValidationCallback = Trusts;
            });
        });

    private static X509Certificate2Collection ReadAuthorities(string file)
    {
        var authorities = new X509Certificate2Collection();
        try
        {
            authorities.ImportFromPemFile(file);
        }
        catch (Exception error) when (error is IOException or CryptographicException or UnauthorizedAccessException)
        {
            throw new InputException($"--broker-ca cannot be read: {error.Message}");
        }

        return authorities.Count > 0 ? authorities : throw new InputException($"{file} holds no PEM certificate.");
    }

    private bool Trusts(object sender, X509Certificate? certificate, X509Chain? sent, SslPolicyErrors errors)
    {
        if (_authorities is null)
            return errors == SslPolicyErrors.None;
        if ((errors & ~SslPolicyErrors.RemoteCertificateChainErrors) != 0 || certificate is not X509Certificate2 leaf)
            return false;
        using var chain = new X509Chain
        {
            ChainPolicy =
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
            },
        };
        chain.ChainPolicy.CustomTrustStore.AddRange(_authorities);
        if (sent is not null)
            chain.ChainPolicy.ExtraStore.AddRange(sent.ChainPolicy.ExtraStore);
        return chain.Build(leaf);
    }
}
