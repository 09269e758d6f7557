using System.CommandLine;
using CounterfactualDensity.TestSupport;
using CounterfactualDensity.Validation.Questions;

namespace CounterfactualDensity.Validation.Events;

/// <summary>Runs the designs for censored times to an event, and writes their tables.</summary>
internal static class EventCommand
{
    private static readonly (string Name, Func<EventMarks, Mark[]> Marks)[] Tables =
    [
        ("designs", marks => marks.Designs),
        ("coverage", marks => marks.Coverage),
        ("plain", marks => marks.Plain),
    ];

    public static Command Create()
    {
        var options = new StudyOptions(EventDesigns.All.Select(design => design.Name));
        var command = new Command("events", "Measures the coverage of risks and restricted means under censoring.");
        options.AddTo(command);
        command.SetAction(parsed => Run(options.Read(parsed)));
        return command;
    }

    private static void Run(StudySettings settings)
    {
        EventMarks[] runs = [.. EventDesigns.All.Where(design => settings.Includes(design.Name)).SelectMany(Measure)];
        foreach (var (name, marks) in Tables)
        {
            var text = GeneratedTables.Markdown(Mark.Table("", [.. runs.SelectMany(marks)]));
            Console.WriteLine(text + "\n");
            if (settings.Page is { } page)
                GeneratedTables.Replace(page, name, text);
        }

        EventMarks[] Measure(EventDesign design)
        {
            Console.Error.WriteLine($"{design.Name}: {settings.Seeds(design.Replications).Length} replications");
            var marks = settings.Replicate(design.Replications, new EventRun(design).Replicate);
            if (settings.Detail)
                WriteCautions(marks);
            return marks;
        }
    }

    private static void WriteCautions(EventMarks[] runs)
    {
        var cautions = runs.SelectMany(run => run.Coverage.Select(mark => mark.Finding.Estimate.Caution).Distinct());
        foreach (var (caution, count) in cautions.OfType<string>().CountBy(caution => caution))
            Console.Error.WriteLine($"  {count} runs: {caution}");
    }
}
