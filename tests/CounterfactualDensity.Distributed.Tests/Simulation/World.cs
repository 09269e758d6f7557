using System.Text;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;
using static System.FormattableString;

namespace CounterfactualDensity.Distributed.Tests.Simulation;

/// <summary>Time and chance. Everything happens on one thread, in an order that the seed alone fixes.</summary>
internal sealed class World(int seed)
{
    private readonly PriorityQueue<Action, (DateTimeOffset, long)> _events = new();
    private readonly StringBuilder _history = new();
    private long _order;

    public FakeTimeProvider Clock { get; } = new();

    public Random Random { get; } = new(seed);

    public double Seconds => (Clock.GetUtcNow() - Clock.Start).TotalSeconds;

    /// <summary>What happened, a line each.</summary>
    public string History => _history.ToString();

    public bool Chance(double probability) => Random.NextDouble() < probability;

    public double Between(double least, double most) => least + ((most - least) * Random.NextDouble());

    public T OneOf<T>(IReadOnlyList<T> choices) => choices[Random.Next(choices.Count)];

    public void Note(string who, string what) => _history.Append(Invariant($"{Seconds, 9:F3} {who} {what}\n"));

    public void After(double seconds, Action action) =>
        _events.Enqueue(action, (Clock.GetUtcNow().AddSeconds(seconds), _order++));

    /// <summary>False if the time ran out first.</summary>
    public bool RunUntil(Func<bool> condition, double mostSeconds)
    {
        var end = Seconds + mostSeconds;
        while (!condition())
        {
            if (Seconds > end || !_events.TryDequeue(out var action, out var due))
                return false;
            Clock.SetUtcNow(due.Item1);
            action();
        }

        return true;
    }

    public ILogger<T> LogOf<T>(string process) => new HistoryLog<T>(this, process);

    private sealed class HistoryLog<T>(World world, string process) : ILogger<T>
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        // A worker's other lines hold real times.
        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning || process.StartsWith('c');

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter
        ) => world.Note(process, formatter(state, exception));
    }
}
