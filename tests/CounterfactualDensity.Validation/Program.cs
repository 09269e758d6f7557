using System.CommandLine;
using CounterfactualDensity.Validation.Densities;
using CounterfactualDensity.Validation.Estimands;
using CounterfactualDensity.Validation.Events;
using CounterfactualDensity.Validation.Lalonde;
using CounterfactualDensity.Validation.Questions;
using CounterfactualDensity.Validation.Scenarios;
using CounterfactualDensity.Validation.Stress;

namespace CounterfactualDensity.Validation;

internal static class Program
{
    private static readonly StudyOptions Options = new(Scenario.All.Select(scenario => scenario.Name));

    private static readonly Option<string> Folder = new("--cache")
    {
        Description = "Where sums and scores are kept.",
        DefaultValueFactory = _ => "artifacts/validation",
    };

    private static readonly Option<string[]> Estimands = StudyOptions.Choices(
        "--estimands",
        EstimandGroup.All.Select(group => group.Name).Append("none")
    );

    private static readonly Option<bool> Stale = new("--stale")
    {
        Description = "Fit nothing: score the fullest sums in the cache, whichever learners made them.",
    };

    private static int Main(string[] arguments)
    {
        var command = new RootCommand("Measures how often the intervals cover a known truth.")
        {
            Folder,
            Estimands,
            Stale,
            StressCommand.Create(),
            DensityCommand.Create(),
            QuestionCommand.Create(),
            EventCommand.Create(),
            LalondeCommand.Create(),
        };
        Options.AddTo(command);
        command.SetAction(Run);
        return command.Parse(arguments).Invoke();
    }

    private static void Run(ParseResult parsed)
    {
        var settings = Options.Read(parsed);
        var isStale = parsed.GetValue(Stale);
        EstimandGroup[] groups =
        [
            .. EstimandGroup.All.Where(group => parsed.GetRequiredValue(Estimands).Contains(group.Name)),
        ];
        var cells = new List<Cell>();
        foreach (var scenario in Scenario.All.Where(scenario => settings.Includes(scenario.Name)))
        {
            var cache = new Cache(parsed.GetRequiredValue(Folder), scenario, isStale);
            var seeds = Array.FindAll(settings.Seeds(scenario.Replications), seed => !isStale || cache.Has(seed));
            Console.Error.WriteLine(
                $"{scenario.Name}: {seeds.Length} replications, {seeds.Count(cache.Has)} of them fitted already"
            );
            var verdicts = settings.Replicate(seeds, seed =>
            {
                cache.Fill(seed);
                return cache.Verdicts(seed, groups).ToDictionary();
            });

            Cell[] found =
            [
                .. groups.SelectMany(group => Cell.Of(scenario, group, verdicts.SelectMany(own => own[group.Name]))),
            ];
            foreach (var cell in found.Where(cell => settings.Detail || cell.FallsShort))
                Console.WriteLine(cell.Detail());
            cells.AddRange(found);
        }

        if (settings.Page is { } page)
            CoverageTables.Write(page, cells);
    }
}
