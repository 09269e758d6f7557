using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Values;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>A study matched to its prepared data: the levels that it names have become arms.</summary>
internal sealed class StudyDesign
{
    private readonly string[] _levels;

    public StudyDesign(RunRequest request, ContentKey prepareKey, PreparedData data)
    {
        Study = request.Study;
        PrepareKey = prepareKey;
        _levels = data.Arms;
        var names = new ArmNames(data.Arms, data.ArmRows, Study.MinimumCell);
        Data = data with
        {
            Arms = names.Shown,
            Outcomes = Array.ConvertAll(data.Outcomes, outcome =>
                outcome.Failure is null ? outcome : outcome with { Failure = names.In(outcome.Failure) }
            ),
        };

        DataKey = ResultKeys.OfData(Data);
        Subgroups = [.. data.Subgroups()];
        Reference = Study.Treatment.Reference is { } reference ? ArmNamed(reference, "treatment.reference") : 0;
        Population = PopulationOf(Study.Population);
        if (Study.SensitivityOdds.Count > 0 && data.Arms.Length > 2)
        {
            throw new InputException(
                $"sensitivity does not cover more than two arms, and '{Data.Treatment}' has {data.Arms.Length}. "
                    + $"Choose two with where: {{{Data.Treatment}: [...]}}."
            );
        }

        Settings = new CrossFitSettings(new LearnerSettings(Study.Learner, request.Engine))
        {
            Folds = Study.Folds,
            Repeats = Study.Repeats,
            Seed = Study.Seed,
            Known = Study.Propensity.Known is { } known ? ByArm(known) : null,
            Score = new AipwScore(Study.Propensity.Clip, Study.Propensity.ScaleClip) { Population = Population },
        };
    }

    public Study Study { get; }

    public ContentKey PrepareKey { get; }

    /// <summary>With the arms as they may be named.</summary>
    public PreparedData Data { get; }

    /// <inheritdoc cref="ResultKeys.OfData"/>
    public ContentKey DataKey { get; }

    public CrossFitSettings Settings { get; }

    public Subgroup[] Subgroups { get; }

    public SumsLimits SumsLimits { get; init; } = new();

    public int Reference { get; }

    public Population Population { get; }

    /// <summary>
    /// The fewest observed rows that an estimate may rest on. A variance needs two, whatever the study allows.
    /// </summary>
    public int SmallestCell => Math.Max(Study.MinimumCell, 2);

    /// <summary>
    /// Whether the fits that can run at once are tasks of their own. Each reads the training rows again and stores a
    /// part of a model, which pays only in a large study. The models are the same bytes either way.
    /// </summary>
    public bool SplitsFits => Data.Shards > 1;

    /// <summary>Whether the reference is only the first of some words in alphabetical order.</summary>
    public bool IsReferenceBySpelling =>
        Study.Treatment.Reference is null
        && Data.ArmCodes.Length == 0
        && !_levels.All(arm => NumberParser.IsNumber(arm) || bool.TryParse(arm, out _));

    private int ArmNamed(string level, string key)
    {
        var arm = Names.Find(_levels, level) is >= 0 and var named ? named : Names.Find(Data.ArmCodes, level);
        return arm >= 0
            ? arm
            : throw new InputException(
                $"{key}: '{level}' is not a level of the treatment column '{Data.Treatment}'. "
                    + $"Its levels are {string.Join(", ", Data.Arms)}."
            );
    }

    private Population PopulationOf(PopulationSpec population)
    {
        if (population.Kind != TargetPopulation.Treated)
            return new Population(population.Kind);
        if (population.Arm is { } level)
            return Treated(ArmNamed(level, "population.arm"));
        return Data.Arms.Length == 2
            ? Treated(1 - Reference)
            : throw new InputException(
                $"The treatment column '{Data.Treatment}' has {Data.Arms.Length} arms, so say whose people are "
                    + $"the treated: population: {{kind: treated, arm: ...}}. "
                    + $"Its levels are {string.Join(", ", Data.Arms)}."
            );
    }

    private Population Treated(int arm) => new(TargetPopulation.Treated, arm, Data.ArmRows[arm]);

    private double[] ByArm(IReadOnlyDictionary<string, double> known)
    {
        var probabilities = new double[Data.Arms.Length];
        foreach (var (level, probability) in known)
            probabilities[ArmNamed(level, "propensity.known")] = probability;
        var without = Array.IndexOf(probabilities, 0);
        return without < 0
            ? probabilities
            : throw new InputException(
                $"propensity.known gives no probability for level '{Data.Arms[without]}' "
                    + $"of the treatment column '{Data.Treatment}'. Give one for every arm."
            );
    }
}
