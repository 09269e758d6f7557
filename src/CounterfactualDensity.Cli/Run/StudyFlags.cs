using System.CommandLine;
using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.StudyFiles;

namespace CounterfactualDensity.Cli.Run;

/// <summary>
/// The two ways to name a study on the command line: a study file, or flags for a study with default settings.
/// </summary>
internal sealed class StudyFlags
{
    private readonly Argument<string?> _file = new("study")
    {
        Description = "A study file, in YAML or JSON.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string> _data = new("--data")
    {
        Description = "The data file, when there is no study file.",
        HelpName = "FILE",
    };
    private readonly Option<string> _treatment = new("--treatment")
    {
        Description = "The treatment column.",
        HelpName = "COL",
    };
    private readonly Option<string> _outcome = new("--outcome")
    {
        Description = "The outcome column, or several with commas between.",
        HelpName = "COL",
    };
    private readonly Option<string> _covariates = new("--covariates")
    {
        Description = "The columns to adjust for, or \"\" for none.",
        HelpName = "A,B,C",
    };

    private readonly Option<string> _reference = new("--reference")
    {
        Description = "The arm that the others are compared with. It replaces the study file's.",
        HelpName = "LEVEL",
    };
    private readonly Option<string> _population = new("--population")
    {
        Description = "Whom the estimates describe: all, treated, overlap or trimmed. It replaces the study file's.",
        HelpName = "KIND",
    };

    private Option<string>[] Flags => [_data, _treatment, _outcome, _covariates];

    public void AddTo(Command command)
    {
        command.Add(_file);
        foreach (var flag in Flags)
            command.Add(flag);
        command.Add(_reference);
        command.Add(_population);
    }

    public Study Read(ParseResult parsed)
    {
        var study = Named(parsed);
        if (parsed.GetValue(_reference) is { } reference)
            study = study with { Treatment = study.Treatment with { Reference = reference } };
        if (
            parsed.GetValue(_population) is { } word
            && PopulationNamed(word) is var kind
            && kind != study.Population.Kind
        )
            study = study with { Population = new PopulationSpec(kind) };
        StudyRules.Validate(study);
        return study;
    }

    private static TargetPopulation PopulationNamed(string word) =>
        Array.IndexOf(StudyWords.Populations, word) is >= 0 and var kind
            ? (TargetPopulation)kind
            : throw new InputException(
                $"--population must be one of {string.Join(", ", StudyWords.Populations)}, not {Names.Quote(word)}."
            );

    private Study Named(ParseResult parsed)
    {
        var given = Flags.Where(flag => parsed.GetValue(flag) is not null).ToArray();
        if (parsed.GetValue(_file) is { } file)
        {
            if (file.StartsWith("--", StringComparison.Ordinal))
                throw new InputException($"There is no option {file}. See: cfdensity run --help");
            return given.Length == 0
                ? StudyFile.Load(file)
                : throw new InputException($"Give a study file or {given[0].Name}, not both.");
        }

        if (given.Length < Flags.Length)
        {
            throw new InputException(
                "Give a study file, or add "
                    + $"{string.Join(", ", Flags.Except(given).Select(flag => flag.Name))}. "
                    + "See: cfdensity run --help"
            );
        }

        var data = parsed.GetRequiredValue(_data);
        return new Study
        {
            Name = Path.GetFileNameWithoutExtension(data.Split('?')[0]) is { Length: > 0 } name ? name : "study",
            Data = new DataSpec(data, new ReadOptions()),
            Treatment = new TreatmentSpec(parsed.GetRequiredValue(_treatment)),
            Outcomes = [.. Columns(parsed.GetRequiredValue(_outcome)).Select(column => new OutcomeSpec(column))],
            Covariates = Columns(parsed.GetRequiredValue(_covariates)),
        };
    }

    private static string[] Columns(string list) =>
        list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}
