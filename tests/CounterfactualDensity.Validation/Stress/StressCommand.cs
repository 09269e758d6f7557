using System.CommandLine;
using CounterfactualDensity.TestSupport;

namespace CounterfactualDensity.Validation.Stress;

/// <summary>Runs the stress designs, and writes their tables.</summary>
internal static class StressCommand
{
    private static readonly (string Name, IReadOnlyList<StressDesign> Designs)[] Tables =
    [
        ("weak", WeakConfounders.Linear),
        ("varied", WeakConfounders.Varied),
        ("thin", ThinData.All),
    ];

    public static Command Create()
    {
        var options = new StudyOptions(Tables.SelectMany(table => table.Designs).Select(design => design.Name));
        var command = new Command("stress", "Measures bias and coverage on hard designs, beside a ridge AIPW.");
        options.AddTo(command);
        command.SetAction(parsed => Run(options.Read(parsed)));
        return command;
    }

    private static void Run(StudySettings settings)
    {
        Console.WriteLine(string.Join(" | ", StressRow.Heading));
        foreach (var (name, designs) in Tables)
        {
            var rows = designs.Where(design => settings.Includes(design.Name)).Select(Measure).ToList();
            if (rows.Count > 1 && designs == WeakConfounders.Linear)
                rows.Add(Shown(new StressRow("Pooled", [.. rows.SelectMany(row => row.Findings)], IsPooled: true)));
            if (settings.Page is { } page)
                GeneratedTables.Replace(
                    page,
                    name,
                    GeneratedTables.Markdown([StressRow.Heading, .. rows.Select(row => row.Cells())])
                );
        }

        StressRow Measure(StressDesign design)
        {
            var findings = settings.Replicate(design.Replications, new StressRun(design).Replicate);
            return Shown(new StressRow($"`{design.Name}`", [.. findings.SelectMany(own => own)]));
        }

        StressRow Shown(StressRow row)
        {
            Console.WriteLine(string.Join(" | ", row.Cells()));
            foreach (var line in settings.Detail && !row.IsPooled ? row.Detail() : [])
                Console.WriteLine(line);
            return row;
        }
    }
}
