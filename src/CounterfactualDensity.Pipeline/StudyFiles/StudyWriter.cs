using System.Text.Json;
using CounterfactualDensity.Distances;
using CounterfactualDensity.Models;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.StudyFiles;

/// <summary>Writes a study as JSON in the study file's keys, with its defaults spelled out.</summary>
internal sealed class StudyWriter(Utf8JsonWriter json)
{
    public void Write(Study study)
    {
        json.WriteStartObject();
        json.WriteString("name", study.Name);
        json.WriteStartObject("data");
        json.WriteString("path", study.Data.Location);
        study.Data.Options.WriteProperties(json);
        json.WriteEndObject();
        WhereSection.Write(json, study.Where);
        WriteColumns(study);
        WriteQuestion(study);
        WriteMethod(study);
        Numbers("quantiles", study.Quantiles);
        json.WriteString("adjustment", StudyWords.Adjustments[(int)study.Adjustment]);
        json.WriteNumber("minimum_cell", study.MinimumCell);
        if (study.Schedule is { } schedule)
        {
            json.WriteStartObject("schedule");
            json.WriteString("cron", schedule.Cron);
            json.WriteString("timezone", schedule.TimeZone);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private void WriteColumns(Study study)
    {
        json.WriteStartObject("treatment");
        json.WriteString("column", study.Treatment.Column);
        Optional("reference", study.Treatment.Reference);
        json.WriteEndObject();
        List("outcomes", study.Outcomes, Outcome);
        List("covariates", study.Covariates, json.WriteStringValue);
        List("categorical", study.Categorical, json.WriteStringValue);
        List("subgroups", study.Subgroups, subgroup =>
        {
            json.WriteStartObject();
            json.WriteString("column", subgroup.Column);
            Numbers("breaks", subgroup.Breaks);
            json.WriteEndObject();
        });
        WriteWeights(study);
        Optional("cluster", study.Cluster);
    }

    // Sampling weights are the column alone, which an earlier release reads too.
    private void WriteWeights(Study study)
    {
        if (study.WeightKind == WeightKind.Sampling)
        {
            Optional("weights", study.Weights);
            return;
        }

        json.WriteStartObject("weights");
        json.WriteString("column", study.Weights);
        json.WriteString("kind", StudyWords.WeightKinds[(int)study.WeightKind]);
        json.WriteEndObject();
    }

    // Only where they are stated, so that an earlier release reads every study that it can run, and no other.
    private void WriteQuestion(Study study)
    {
        if (study.Population.Kind != TargetPopulation.All)
        {
            json.WriteStartObject("population");
            json.WriteString("kind", StudyWords.Populations[(int)study.Population.Kind]);
            Optional("arm", study.Population.Arm);
            json.WriteEndObject();
        }

        if (study.SensitivityOdds.Count > 0)
        {
            json.WriteStartObject("sensitivity");
            Numbers("odds", study.SensitivityOdds);
            json.WriteEndObject();
        }
    }

    private void WriteMethod(Study study)
    {
        json.WriteNumber("folds", study.Folds);
        json.WriteNumber("repeats", study.Repeats);
        json.WriteNumber("seed", study.Seed);
        json.WriteNumber("level", study.Level);
        json.WriteString("learner", StudyWords.Learners[(int)study.Learner]);
        json.WriteString("boosting", study.Boosting is { } engine ? StudyWords.Engines[(int)engine] : "auto");

        json.WriteStartObject("propensity");
        json.WriteNumber("clip", study.Propensity.Clip);
        json.WriteBoolean("scale_clip", study.Propensity.ScaleClip);
        if (study.Propensity.Known is { } known)
        {
            json.WriteStartObject("known");
            foreach (var level in known.Keys.Order(StringComparer.Ordinal))
                json.WriteNumber(level, known[level]);
            json.WriteEndObject();
        }

        json.WriteEndObject();
        json.WriteString("density", StudyWords.Densities[(int)study.Density]);
        Models(study.Models);

        json.WriteStartObject("selection");
        json.WriteString("rule", StudyWords.Rules[(int)study.Selection.Rule]);
        json.WritePropertyName("distance");
        Distance(study.Selection.Distance);
        json.WriteBoolean("nested", study.Selection.Nested);
        json.WriteEndObject();

        json.WriteStartObject("effects");
        List("distances", study.Distances, Distance);
        json.WriteString("estimator", StudyWords.Estimators[(int)study.Effects.Estimator]);
        json.WriteBoolean("conservative", study.Effects.Conservative);
        json.WriteEndObject();
    }

    private void Outcome(OutcomeSpec outcome)
    {
        json.WriteStartObject();
        json.WriteString("column", outcome.Column);
        if (outcome.Transform is { } transform)
            json.WriteString("transform", StudyWords.Transforms[(int)transform]);
        if (outcome.Range is { } range)
            Numbers("range", [range.Low, range.High]);
        Numbers("atoms", outcome.Atoms);
        Codes("levels", outcome.Levels);
        if (outcome.Intervals.Count > 0)
            List("intervals", outcome.Intervals, interval => Numbers([interval.Low, interval.High]));
        Optional("name", outcome.Name);
        if (outcome.Event is { } ending)
            Event(ending);
        if (outcome.Horizon is { } horizon)
            json.WriteNumber("horizon", horizon);
        Numbers("times", outcome.Times);
        json.WriteEndObject();
    }

    private void Event(EventSpec ending)
    {
        json.WriteStartObject("event");
        json.WriteString("column", ending.Column);
        Codes("of", ending.Of);
        Codes("censored", ending.Censored);
        Codes("competing", ending.Competing);
        json.WriteEndObject();
    }

    private void Codes(string key, IReadOnlyList<string>? codes)
    {
        if (codes is not null)
            List(key, codes, json.WriteStringValue);
    }

    /// <summary>Neighbours that differ only in size share an entry.</summary>
    private void Models(IReadOnlyList<ModelSpec> models)
    {
        json.WriteStartArray("models");
        for (var next = 0; next < models.Count; )
        {
            var first = models[next];
            json.WriteStartObject();
            json.WriteString("family", StudyWords.Families[(int)first.Family]);
            if (first.Family != ModelFamily.Mixture)
                json.WriteString("basis", StudyWords.Bases[(int)first.Basis]);
            json.WritePropertyName("distance");
            Distance(first.Distance);
            if (first.Base is { } around)
            {
                json.WriteStartObject("base");
                Numbers("beta", [around.Alpha, around.Beta]);
                json.WriteEndObject();
            }

            json.WriteStartArray("sizes");
            for (; next < models.Count && models[next] with { Size = first.Size } == first; next++)
                json.WriteNumberValue(models[next].Size);
            json.WriteEndArray();
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private void Distance(Distance distance) => DistanceSection.Write(json, distance);

    private void Optional(string key, string? text)
    {
        if (text is not null)
            json.WriteString(key, text);
    }

    private void List<T>(string key, IReadOnlyList<T> items, Action<T> write)
    {
        json.WriteStartArray(key);
        foreach (var item in items)
            write(item);
        json.WriteEndArray();
    }

    private void Numbers(string key, IReadOnlyList<double>? numbers)
    {
        if (numbers is null)
            return;
        json.WritePropertyName(key);
        Numbers(numbers);
    }

    private void Numbers(IReadOnlyList<double> numbers)
    {
        json.WriteStartArray();
        foreach (var number in numbers)
        {
            if (double.IsFinite(number))
                json.WriteNumberValue(number);
            else
                json.WriteNullValue();
        }

        json.WriteEndArray();
    }
}
