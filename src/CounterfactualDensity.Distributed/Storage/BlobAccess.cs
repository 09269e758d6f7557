using Azure;
using Azure.Core.Pipeline;
using Azure.Identity;
using Azure.Storage.Blobs;
using CounterfactualDensity.Data;

namespace CounterfactualDensity.Distributed.Storage;

/// <summary>
/// Reaches a container with the one credential that the configuration names. No message repeats a secret.
/// </summary>
internal static class BlobAccess
{
    private const string ContainerSetting = "Container=";

    public static bool IsUrl(string text) =>
        text.StartsWith("https://", StringComparison.OrdinalIgnoreCase)
        || text.StartsWith("http://", StringComparison.OrdinalIgnoreCase);

    public static bool IsConnectionString(string text) =>
        Array.Exists(
            ["AccountName=", "AccountKey=", "BlobEndpoint=", "SharedAccessSignature=", "UseDevelopmentStorage="],
            key => text.Contains(key, StringComparison.OrdinalIgnoreCase)
        );

    /// <param name="environment">Reads a variable; the process's own by default.</param>
    /// <param name="transport">Carries the requests for blobs and tokens; the network by default.</param>
    /// <param name="outlastsOutages">See <see cref="BlobRetry"/>.</param>
    public static BlobContainerClient Container(
        string text,
        Func<string, string?>? environment = null,
        HttpPipelineTransport? transport = null,
        bool outlastsOutages = false
    )
    {
        // The SDK's own retries can hold one call for ten minutes.
        var options = new BlobClientOptions
        {
            RetryPolicy = new BlobRetry(outlastsOutages),
            Retry = { MaxRetries = 2, NetworkTimeout = TimeSpan.FromSeconds(60) },
        };
        if (transport is not null)
            options.Transport = transport;
        try
        {
            if (!IsUrl(text))
            {
                var settings = text.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                    .ToLookup(setting => setting.StartsWith(ContainerSetting, StringComparison.OrdinalIgnoreCase));
                return new BlobContainerClient(
                    string.Join(';', settings[false]),
                    settings[true].LastOrDefault()?[ContainerSetting.Length..] ?? "cfdensity",
                    options
                );
            }

            var url = new Uri(text);
            var parts = new BlobUriBuilder(url);
            if (parts.BlobContainerName.Length == 0 || parts.BlobName.Length > 0)
                throw new InputException(
                    "The URL must name a container, like https://ACCOUNT.blob.core.windows.net/CONTAINER."
                );
            return parts.Sas is not null
                ? new(url, options)
                : new(
                    url,
                    WorkloadIdentity(url, environment ?? Environment.GetEnvironmentVariable, transport),
                    options
                );
        }
        catch (Exception error) when (error is FormatException or ArgumentException)
        {
            throw new InputException(
                "That is neither an Azure Storage connection string nor a container URL. "
                    + "Copy it again from the storage account, in quotes."
            );
        }
    }

    /// <summary>Turns the SDK's many ways of failing into the one exception that a store throws.</summary>
    public static T Guard<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (RequestFailedException error) when (error.Status > 0)
        {
            throw new IOException($"Blob Storage answered {error.Status} {error.ErrorCode}.");
        }
        catch (AuthenticationFailedException error)
        {
            throw new IOException($"Workload identity gave no token for Blob Storage: {error.Message.Split('\n')[0]}");
        }
        catch (Exception error) when (error is not IOException && IsOutage(error))
        {
            throw new IOException($"Blob Storage cannot be reached: {error.GetBaseException().Message.Split('\n')[0]}");
        }
    }

    private static bool IsOutage(Exception error) =>
        error is AggregateException several
            ? several.InnerExceptions.All(IsOutage)
            : error is RequestFailedException or OperationCanceledException or HttpRequestException or IOException;

    private static WorkloadIdentityCredential WorkloadIdentity(
        Uri url,
        Func<string, string?> environment,
        HttpPipelineTransport? transport
    )
    {
        string Setting(string name) =>
            environment(name) is { Length: > 0 } value
                ? value
                : throw new InputException(
                    $"A blob URL without a SAS token uses workload identity, but {name} is not set. "
                        + "Set it, or add a SAS token to the URL."
                );

        if (url.Scheme != Uri.UriSchemeHttps)
            throw new InputException("A blob URL without a SAS token uses workload identity, which needs https.");
        var options = new WorkloadIdentityCredentialOptions
        {
            TenantId = Setting("AZURE_TENANT_ID"),
            ClientId = Setting("AZURE_CLIENT_ID"),
            TokenFilePath = Setting("AZURE_FEDERATED_TOKEN_FILE"),
            DisableInstanceDiscovery = true,
        };
        if (environment("AZURE_AUTHORITY_HOST") is { Length: > 0 } authority)
            options.AuthorityHost = new Uri(authority);
        if (transport is not null)
            options.Transport = transport;
        return new WorkloadIdentityCredential(options);
    }
}
