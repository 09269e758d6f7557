using System.Collections.Concurrent;
using System.CommandLine;
using CounterfactualDensity.Validation.Estimands;
using CounterfactualDensity.Validation.Scenarios;

namespace CounterfactualDensity.Validation;

internal static class Program
{
    private static readonly Option<string> Folder = new("--cache")
    {
        Description = "Where sums and scores are kept.",
        DefaultValueFactory = _ => "artifacts/validation",
    };
    private static readonly Option<string[]> Designs = Choices(
        "--designs",
        Scenario.All.Select(scenario => scenario.Name)
    );
    private static readonly Option<string[]> Estimands = Choices(
        "--estimands",
        EstimandGroup.All.Select(group => group.Name).Append("none")
    );
    private static readonly Option<int?> Replications = new("--replications")
    {
        Description = "At most this many of each design.",
    };
    private static readonly Option<int> Threads = new("--threads")
    {
        DefaultValueFactory = _ => Environment.ProcessorCount,
    };
    private static readonly Option<bool> Stale = new("--stale")
    {
        Description = "Fit nothing: score the fullest sums in the cache, whichever learners made them.",
    };
    private static readonly Option<string?> Page = new("--write")
    {
        Description = "The docs page whose tables to rewrite. It needs all designs.",
    };

    private static int Main(string[] arguments)
    {
        var command = new RootCommand("Measures how often the intervals cover a known truth.")
        {
            Folder,
            Designs,
            Estimands,
            Replications,
            Threads,
            Stale,
            Page,
        };
        command.Validators.Add(parsed =>
        {
            if (parsed.GetResult(Page) is not null && parsed.GetResult(Designs) is { Implicit: false })
                parsed.AddError("--write needs all designs.");
        });
        command.SetAction(Run);
        return command.Parse(arguments).Invoke();
    }

    private static void Run(ParseResult parsed)
    {
        var groups = EstimandGroup
            .All.Where(group => parsed.GetRequiredValue(Estimands).Contains(group.Name))
            .ToArray();
        var cells = new List<Cell>();
        foreach (
            var scenario in Scenario.All.Where(scenario => parsed.GetRequiredValue(Designs).Contains(scenario.Name))
        )
        {
            var cache = new Cache(parsed.GetRequiredValue(Folder), scenario, parsed.GetValue(Stale));
            int[] replications =
            [
                .. Enumerable
                    .Range(0, Math.Min(scenario.Replications, parsed.GetValue(Replications) ?? int.MaxValue))
                    .Where(replication => !parsed.GetValue(Stale) || cache.Has(replication)),
            ];
            Console.Error.WriteLine(
                $"{scenario.Name}: {replications.Length} replications, {replications.Count(cache.Has)} of them fitted already"
            );
            var verdicts = new ConcurrentDictionary<(int Replication, string Group), Verdict[]>();
            var options = new ParallelOptions { MaxDegreeOfParallelism = parsed.GetValue(Threads) };
            Parallel.ForEach(
                Partitioner.Create(replications, EnumerablePartitionerOptions.NoBuffering),
                options,
                replication =>
                {
                    cache.Fill(replication);
                    foreach (var (group, scored) in cache.Verdicts(replication, groups))
                        verdicts[(replication, group)] = scored;
                }
            );
            var found = groups
                .SelectMany(group =>
                    Cell.Of(
                        scenario,
                        group,
                        replications.SelectMany(replication => verdicts[(replication, group.Name)])
                    )
                )
                .ToArray();
            foreach (var cell in found)
                Console.WriteLine(cell.Detail());
            cells.AddRange(found);
        }

        if (parsed.GetValue(Page) is { } page)
            CoverageTables.Write(page, cells);
    }

    private static Option<string[]> Choices(string name, IEnumerable<string> choices) =>
        new Option<string[]>(name)
        {
            AllowMultipleArgumentsPerToken = true,
            DefaultValueFactory = _ => [.. choices],
        }.AcceptOnlyFromAmong([.. choices]);
}
