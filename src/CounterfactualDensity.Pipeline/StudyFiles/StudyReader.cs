using CounterfactualDensity.Effects;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Yaml;
using CounterfactualDensity.Selection;

namespace CounterfactualDensity.Pipeline.StudyFiles;

/// <summary>
/// Turns a study file's values into a study. What cannot be read is noted and left at its default, or blank, so that
/// reading goes on.
/// </summary>
internal static class StudyReader
{
    public static Study Read(Field root)
    {
        var file = root.Section(StudyKeys.Study);
        var treatment = file.Required("treatment", "therapy")?.SectionOrFirst(StudyKeys.Treatment);
        var weights = file["weights"]?.SectionOrFirst(StudyKeys.Weights);
        var study = new Study
        {
            Data = DataSection.Read(file.Required("data", "cohort.csv")),
            Where = WhereSection.Read(file["where"]),
            Treatment = new TreatmentSpec(Column(treatment), treatment?["reference"]?.Text()),
            Outcomes = file.Required("outcomes", "[cd4]")?.Listed().ConvertAll(Outcome) ?? [new OutcomeSpec("")],
            Covariates = Columns(file.Required("covariates", "[age, sex], or [] to adjust for nothing")),
            Categorical = Columns(file["categorical"]),
            Subgroups = file["subgroups"]?.Listed().ConvertAll(Subgroup) ?? [],
            Weights = weights is null ? null : Column(weights),
            WeightKind = (WeightKind)(weights?["kind"]?.Choice(StudyWords.WeightKinds) ?? 0),
            Cluster = file["cluster"]?.Text(),
            Population = Population(file["population"]?.SectionOrFirst(StudyKeys.Population)),
            SensitivityOdds = SensitivityOdds(file["sensitivity"]?.SectionOrFirst(StudyKeys.Sensitivity)),
            Boosting =
                file["boosting"]?.Choice(StudyWords.Engines) is { } engine && StudyWords.Engines[engine] != "auto"
                    ? (BoostingEngine)engine
                    : null,
            Schedule = Schedule(file["schedule"]),
        };

        var selection = file["selection"]?.SectionOrFirst(StudyKeys.Selection);
        var effects = file["effects"]?.Section(StudyKeys.Effects);
        return study with
        {
            Name = file["name"]?.Text() ?? study.Name,
            Folds = file["folds"]?.Count() ?? study.Folds,
            Repeats = file["repeats"]?.Count() ?? study.Repeats,
            Seed = file["seed"]?.Whole() ?? study.Seed,
            Level = file["level"]?.Number() ?? study.Level,
            Learner = file["learner"]?.Choice(StudyWords.Learners) is { } learner
                ? (LearnerKind)learner
                : study.Learner,
            Propensity = Propensity(file["propensity"], study.Propensity),
            Density = Density(file),
            Models = file["models"] is { } models ? ModelsSection.Read(models) ?? study.Models : study.Models,
            Selection = new SelectionSettings(
                selection?["rule"]?.Choice(StudyWords.Rules) is { } rule ? (SelectionRule)rule : study.Selection.Rule,
                DistanceSection.Read(selection?["distance"]) ?? study.Selection.Distance,
                selection?["nested"]?.Truth() ?? study.Selection.Nested
            ),
            Distances = effects?["distances"] is { } distances
                ? [.. distances.Listed().Select(DistanceSection.Read).OfType<Distances.Distance>()]
                : study.Distances,
            Effects = new EffectSettings(
                effects?["estimator"]?.Choice(StudyWords.Estimators) is { } estimator
                    ? (EffectEstimator)estimator
                    : study.Effects.Estimator,
                effects?["conservative"]?.Truth() ?? study.Effects.Conservative
            ),
            Quantiles = Numbers(file["quantiles"]) ?? study.Quantiles,
            Adjustment = file["adjustment"]?.Choice(StudyWords.Adjustments) is { } adjustment
                ? (Adjustment)adjustment
                : study.Adjustment,
            MinimumCell = file["minimum_cell"]?.Count() ?? study.MinimumCell,
        };
    }

    private static string Column(Section? section) => section?.Required("column", "its name in the data")?.Text() ?? "";

    private static List<string> Columns(Field? field) => field?.Listed().ConvertAll(item => item.Text() ?? "") ?? [];

    private static List<double>? Numbers(Field? field)
    {
        if (field is null)
            return null;
        var numbers = new List<double>();
        var items = field.Listed();
        foreach (var item in items)
        {
            if (item.Number() is { } number)
                numbers.Add(number);
        }

        return numbers.Count == items.Count && (field.IsList || items.Count > 0) ? numbers : null;
    }

    private static OutcomeSpec Outcome(Field field)
    {
        var outcome = field.SectionOrFirst(StudyKeys.Outcome);
        return new OutcomeSpec(Column(outcome))
        {
            Transform =
                outcome["transform"]?.Choice(StudyWords.Transforms) is { } transform
                && StudyWords.Transforms[transform] != "auto"
                    ? (OutcomeTransform)transform
                    : null,
            Range = outcome["range"] is { } range ? Pair(range, mayBeOpen: false) : null,
            Atoms = Numbers(outcome["atoms"]),
            Levels = outcome["levels"] is { } levels ? DataSection.Codes(levels) : null,
            Intervals = outcome["intervals"] is { } intervals ? Intervals(intervals) : [],
            Name = outcome["name"]?.Text(),
            Event = outcome["event"] is { } ending ? Event(ending.SectionOrFirst(StudyKeys.Event)) : null,
            Horizon = outcome["horizon"] is { } horizon ? horizon.Number() ?? double.NaN : null,
            Times = Numbers(outcome["times"]),
        };
    }

    private static EventSpec Event(Section ending)
    {
        return new EventSpec(Column(ending))
        {
            Of = Codes("of"),
            Censored = Codes("censored"),
            Competing = Codes("competing"),
        };

        IReadOnlyList<string>? Codes(string key) => ending[key] is { } codes ? DataSection.Codes(codes) : null;
    }

    private static List<ValueRange> Intervals(Field field)
    {
        var items = field.Items();
        var isOnePair = items.Count > 0 && !items.Exists(item => item.IsList);
        return [.. (isOnePair ? [field] : items).Select(item => Pair(item, mayBeOpen: true)).OfType<ValueRange>()];
    }

    private static ValueRange? Pair(Field field, bool mayBeOpen)
    {
        if (field.Items() is [var low, var high])
        {
            return (End(low, double.NegativeInfinity), End(high, double.PositiveInfinity)) is ({ } from, { } to)
                ? new ValueRange(from, to)
                : null;
        }

        field.Fault(
            $"{field.Key} needs two numbers, as in [0, 2500]{(mayBeOpen ? ", with null for an open end" : "")}."
        );
        return null;

        double? End(Field end, double open) =>
            end.Raw?.ToLowerInvariant() switch
            {
                _ when !mayBeOpen => end.Number(),
                "-inf" or "-.inf" => double.NegativeInfinity,
                "inf" or ".inf" or "+inf" or "+.inf" => double.PositiveInfinity,
                _ => end.IsNull ? open : end.Number(),
            };
    }

    private static SubgroupSpec Subgroup(Field field)
    {
        var subgroup = field.SectionOrFirst(StudyKeys.Subgroup);
        return new SubgroupSpec(Column(subgroup), Numbers(subgroup["breaks"]));
    }

    private static PopulationSpec Population(Section? population) =>
        population?.Required("kind", "treated")?.Choice(StudyWords.Populations) is { } kind
            ? new PopulationSpec((TargetPopulation)kind, population["arm"]?.Text())
            : new PopulationSpec();

    private static List<double> SensitivityOdds(Section? sensitivity) =>
        Numbers(sensitivity?.Required("odds", "[1.2, 1.5, 2]")) ?? [];

    private static DensityKind Density(Section file)
    {
        if (file["density"]?.Choice(StudyWords.Densities) is { } stated)
            return (DensityKind)stated;
        return file["models"] is null && file["selection"] is null ? DensityKind.Adaptive : DensityKind.Projection;
    }

    private static PropensitySpec Propensity(Field? field, PropensitySpec usual)
    {
        if (field?.Section(StudyKeys.Propensity) is not { } propensity)
            return usual;
        var known = propensity["known"]
            ?.Entries()
            .ToDictionary(level => level.Key, level => level.Number() ?? double.NaN);

        // A stated clip holds for every arm, unless the study says otherwise.
        var clip = propensity["clip"]?.Number();
        return new PropensitySpec(clip ?? usual.Clip, known, propensity["scale_clip"]?.Truth() ?? clip is null);
    }

    private static ScheduleSpec? Schedule(Field? field)
    {
        var schedule = field?.SectionOrFirst(StudyKeys.Schedule);
        var zone = schedule?["timezone"]?.Text();
        if (schedule?.Required("cron", "\"0 3 * * MON\"")?.Text() is not { } cron)
            return null;
        return zone is null ? new ScheduleSpec(cron) : new ScheduleSpec(cron, zone);
    }
}
