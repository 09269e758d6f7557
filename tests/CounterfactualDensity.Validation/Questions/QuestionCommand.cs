using System.CommandLine;
using CounterfactualDensity.TestSupport;
using static CounterfactualDensity.Validation.Questions.LatentDesigns;

namespace CounterfactualDensity.Validation.Questions;

/// <summary>Runs the designs for populations, ratios and bounds, and writes their tables.</summary>
internal static class QuestionCommand
{
    private static readonly Table[] Tables =
    [
        new("populations", [TwoArms, Survey, ThreeArms], design => new PopulationRun(design).Replicate),
        new("ratios", [Risk, RareEvent, Cost], design => new RatioRun(design).Replicate),
        new("bounds", [Hidden, HiddenSurvey, HiddenAlone, HiddenLarge], design => new BoundRun(design).Replicate),
        new("few treated", [Separated, SeparatedBent], design => new FewTreatedRun(design).Replicate),
    ];

    public static Command Create()
    {
        var options = new StudyOptions(Tables.SelectMany(table => table.Designs).Select(design => design.Name));
        var command = new Command("questions", "Measures the coverage of populations, ratios and sensitivity bounds.");
        options.AddTo(command);
        command.SetAction(parsed => Run(options.Read(parsed)));
        return command;
    }

    private static void Run(StudySettings settings)
    {
        foreach (var table in Tables)
        {
            var designs = table.Designs.Where(design => settings.Includes(design.Name));
            Mark[] marks = [.. designs.SelectMany(design => Measure(design, table.Start(design)))];
            if (marks.Length == 0)
                continue;
            var text = GeneratedTables.Markdown(Mark.Table("", marks));
            Console.WriteLine(text + "\n");
            if (settings.Page is { } page)
                GeneratedTables.Replace(page, table.Name, text);
        }

        IEnumerable<Mark> Measure(LatentDesign design, Func<long, IEnumerable<Mark>> replicate)
        {
            Console.Error.WriteLine($"{design.Name}: {settings.Seeds(design.Replications).Length} replications");
            return settings.Replicate(design.Replications, seed => replicate(seed).ToArray()).SelectMany(own => own);
        }
    }

    /// <param name="Start">Finds a design's truths, and gives what scores one seed of it.</param>
    private sealed record Table(
        string Name,
        LatentDesign[] Designs,
        Func<LatentDesign, Func<long, IEnumerable<Mark>>> Start
    );
}
