using System.CommandLine;
using CounterfactualDensity.Cli.Options;
using CounterfactualDensity.Distributed.Api;
using CounterfactualDensity.Distributed.Client;

namespace CounterfactualDensity.Cli.Cluster;

/// <summary>Adds --server to a command that calls a coordinator.</summary>
internal sealed class ServerOption
{
    private readonly Setting _server = new("--server", "URL", $"The coordinator. Its key goes in {ApiKeys.Variable}.");

    public ServerOption(Command command) => command.Add(_server);

    public CoordinatorClient Connect(ParseResult parsed) =>
        new(_server.RequiredText(parsed), Environment.GetEnvironmentVariable(ApiKeys.Variable));
}
