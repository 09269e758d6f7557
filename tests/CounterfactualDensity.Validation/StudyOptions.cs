using System.Collections.Concurrent;
using System.CommandLine;

namespace CounterfactualDensity.Validation;

/// <summary>Which replications of which designs to run, and where the tables go.</summary>
internal sealed record StudySettings(
    string[] Designs,
    long FirstSeed,
    int Replications,
    int Threads,
    string? Page,
    bool Detail
)
{
    public bool Includes(string design) => Designs.Contains(design);

    public long[] Seeds(int replications) =>
        [.. Enumerable.Range(0, Math.Min(replications, Replications)).Select(index => FirstSeed + index)];

    /// <summary>The result of each seed, in the seeds' order.</summary>
    public T[] Replicate<T>(int replications, Func<long, T> run) => Replicate(Seeds(replications), run);

    public T[] Replicate<T>(long[] seeds, Func<long, T> run)
    {
        var results = new T[seeds.Length];
        var oneByOne = Partitioner.Create(Enumerable.Range(0, seeds.Length), EnumerablePartitionerOptions.NoBuffering);
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = Threads };
        Parallel.ForEach(oneByOne, parallel, index => results[index] = run(seeds[index]));
        return results;
    }
}

/// <summary>The options that every part of the validation study takes.</summary>
/// <param name="firstPublishedSeed">
/// Work is tried on seeds from 1, and published from seeds that no choice has seen.
/// </param>
internal sealed class StudyOptions(IEnumerable<string> designs, long firstPublishedSeed = 100_001)
{
    private readonly Option<string[]> _designs = Choices("--designs", designs);
    private readonly Option<int?> _replications = new("--replications")
    {
        Description = "At most this many of each design.",
    };
    private readonly Option<long?> _firstSeed = new("--first-seed")
    {
        Description = $"By default 1, or {firstPublishedSeed} with --write.",
    };
    private readonly Option<int> _threads = new("--threads") { DefaultValueFactory = _ => Environment.ProcessorCount };
    private readonly Option<string?> _page = new("--write")
    {
        Description = "The docs page whose tables to rewrite. It needs all designs.",
    };
    private readonly Option<bool> _detail = new("--detail") { Description = "Print a line for each estimand." };

    public static Option<string[]> Choices(string name, IEnumerable<string> choices) =>
        new Option<string[]>(name)
        {
            AllowMultipleArgumentsPerToken = true,
            DefaultValueFactory = _ => [.. choices],
        }.AcceptOnlyFromAmong([.. choices]);

    public void AddTo(Command command)
    {
        foreach (var option in (Option[])[_designs, _replications, _firstSeed, _threads, _page, _detail])
            command.Add(option);
        command.Validators.Add(parsed =>
        {
            if (parsed.GetResult(_page) is not null && parsed.GetResult(_designs) is { Implicit: false })
                parsed.AddError("--write needs all designs.");
        });
    }

    public StudySettings Read(ParseResult parsed) =>
        new(
            parsed.GetRequiredValue(_designs),
            parsed.GetValue(_firstSeed) ?? (parsed.GetValue(_page) is null ? 1 : firstPublishedSeed),
            parsed.GetValue(_replications) ?? int.MaxValue,
            parsed.GetValue(_threads),
            parsed.GetValue(_page),
            parsed.GetValue(_detail)
        );
}
