using System.CommandLine;
using CounterfactualDensity.Cli.Terminal;
using CounterfactualDensity.Distributed.Locations;
using CounterfactualDensity.Pipeline.Disclosure;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.StudyFiles;
using static System.FormattableString;

namespace CounterfactualDensity.Cli.Check;

internal static class CheckCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("study") { Description = "A study file, in YAML or JSON." };
        var command = new Command("check", "Check a study and its data and show the plan, without fitting anything.")
        {
            file,
        };
        command.SetAction(parsed =>
        {
            var study = StudyFile.Load(parsed.GetRequiredValue(file));
            using var copy = new LocalCopy(study.Data.Location);
            var local = study with { Data = study.Data with { Location = copy.Path } };
            Console.Out.Write(Describe(StudyPreview.Of(local, threads: Environment.ProcessorCount)));
        });
        return command;
    }

    private static string Describe(StudyPreview preview)
    {
        var design = preview.Design;
        var data = preview.Design.Data;
        string Count(long rows) =>
            SmallCells.IsSmall(rows, design.Study.MinimumCell)
                ? Invariant($"<{design.Study.MinimumCell}")
                : Invariant($"{rows}");

        var warnings = StudyScreen
            .Notices(design)
            .Union(data.Cautions.Select(caution => caution.Check.Caution!))
            .Concat(data.Outcomes.Select(outcome => outcome.Failure).OfType<string>());
        var kinds = preview
            .Tasks.CountBy(task => task.Kind)
            .OrderBy(kind => kind.Key)
            .Select(kind => Invariant($"{kind.Value} {kind.Key.ToString().ToLowerInvariant()}"));
        string[] sections =
        [
            TextTable.OneLine(Invariant($"{design.Study.Name}: {data.Rows} rows")) + "\n",
            string.Concat(Question(design).Select(line => TextTable.OneLine(line) + "\n")),
            Table(
                ["column", "type", "missing"],
                data.Record.Columns.Select(
                    (column, index) => new[] { column.Name, column.Type, Count(data.Missing[index]) }
                )
            ),
            Table(
                ["category", "levels"],
                data.Record.Columns.Where(column => column.Levels > 0)
                    .Select(column => new[] { column.Name, Invariant($"{column.Levels}") })
            ),
            Table(
                ["arm", "rows", "role"],
                data.Arms.Select(
                    (arm, index) =>
                        new[] { arm, Count(data.ArmRows[index]), index == design.Reference ? "reference" : "" }
                )
            ),
            Table(
                ["outcome", "transform", "range", "point masses"],
                data.Outcomes.Index()
                    .Where(outcome => outcome.Item.Failure is null)
                    .Select(outcome => Describe(StudyScreen.Outcome(design, outcome.Index)))
            ),
            Table(
                ["subgroup", "rows"],
                design
                    .Subgroups.Skip(1)
                    .Where(subgroup => StudyScreen.MayName(design, subgroup))
                    .Select(subgroup => new[] { subgroup.Label, Count(subgroup.Rows) })
            ),
            string.Concat(warnings.Select(warning => TextTable.OneLine(warning) + "\n")),
            Invariant($"{preview.Tasks.Count} tasks: {string.Join(", ", kinds)}.\n"),
            EstimateText.Of(preview, Environment.ProcessorCount, MemoryBudget.Available),
        ];
        return string.Join('\n', sections.Where(section => section.Length > 0));
    }

    /// <summary>What the study asks beyond the default, and what its patterns came to.</summary>
    private static IEnumerable<string> Question(StudyDesign design)
    {
        var population = design.Population;
        var whose = population.Kind == TargetPopulation.Treated ? $", arm {design.Data.Arms[population.Arm]}" : "";
        if (population.Kind != TargetPopulation.All)
            yield return $"population: {StudyWords.Populations[(int)population.Kind]}{whose}";
        if (design.Study.SensitivityOdds is { Count: > 0 } odds)
            yield return $"sensitivity odds: {string.Join(", ", odds.Select(factor => Invariant($"{factor}")))}";
        foreach (var outcome in design.Study.Outcomes.Where(outcome => outcome.Event is not null))
        {
            yield return $"time to event: {outcome.Name ?? outcome.Column}, with the event in {outcome.Event!.Column}; "
                + $"risk by {string.Join(", ", outcome.RiskTimes().Select(time => Invariant($"{time}")))}";
        }

        if (design.Data.Record.Matched is not { } matched)
            yield break;
        yield return $"covariates: {string.Join(", ", matched.Covariates)}";
        if (matched.Categorical.Count > 0)
            yield return $"categorical: {string.Join(", ", matched.Categorical)}";
    }

    private static string[] Describe(OutcomeSummary summary)
    {
        var range = summary.HasDensity ? Invariant($"{summary.Low:G8} to {summary.High:G8}") : "no density";
        return
        [
            summary.Name,
            summary.Transform,
            range,
            string.Join(", ", summary.Atoms.Select(atom => Invariant($"{atom}"))),
        ];
    }

    private static string Table(string[] header, IEnumerable<string[]> rows)
    {
        var table = new TextTable(header);
        var all = rows.ToList();
        all.ForEach(table.Add);
        return all.Count == 0 ? "" : table.ToText();
    }
}
