using CounterfactualDensity.Distributed.Tests.Studies;

namespace CounterfactualDensity.Distributed.Tests.Scripted;

public sealed class ExportTests(HeldServices held) : IClassFixture<HeldServices>
{
    [SkippableFact]
    public async Task Each_signal_can_be_turned_off_alone()
    {
        using var cluster = (await held.GetAsync()).NewCluster();
        cluster.Command = ScriptedNode.Command;
        string[] signals = ["logs", "metrics", "traces"];
        foreach (var silenced in signals)
        {
            await using var receiver = new OtlpReceiver();
            await receiver.StartAsync();
            foreach (var (name, value) in receiver.Environment)
                cluster.Environment[name] = value;
            foreach (var signal in signals)
                cluster.Environment[$"OTEL_{signal.ToUpperInvariant()}_EXPORTER"] =
                    signal == silenced ? "none" : "otlp";
            var coordinator = await cluster.StartCoordinatorAsync();
            await new Script(Groups: 0).SubmitAsync(cluster.Client);

            await ScriptedCluster.RetireAsync(coordinator);

            Assert.Equal(signals.Except([silenced]), receiver.Signals.Select(sent => sent.Kind).Distinct().Order());
        }
    }
}
