using System.Text.Json;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.StudyFiles;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>
/// Keys for what an outcome's result rows depend on beside its sums. Each covers everything except what it names, so a
/// new setting or fact can never leave a stale row.
/// </summary>
internal static class ResultKeys
{
    /// <summary>The facts that all outcomes share.</summary>
    public static ContentKey OfData(PreparedData data) => Of(data with { Outcomes = [], Cautions = [] });

    public static ContentKey OfOutcome(StudyDesign design, PreparedOutcome outcome)
    {
        var own = design.Data with
        {
            Covariates = [],
            Outcomes = [outcome with { Observed = outcome.Observed[..1] }],
            Cautions = [.. design.Data.Cautions.Where(caution => (caution.Outcome ?? outcome.Name) == outcome.Name)],
        };
        return ContentKey.Of(design.DataKey, Of(own));
    }

    public static ContentKey OfSummarySettings(Study study, OutcomeSpec outcome) =>
        Of(study with { Outcomes = [outcome], Models = [], Selection = Defaults(study).Selection });

    public static ContentKey OfCandidateSettings(Study study, OutcomeSpec outcome) =>
        Of(study with { Outcomes = [outcome with { Intervals = [] }], Quantiles = [] });

    private static Study Defaults(Study study) =>
        new()
        {
            Data = new DataSpec("data", study.Data.Options),
            Treatment = study.Treatment,
            Outcomes = [],
            Covariates = [],
        };

    // Folds and subgroups are in the key of the sums. The rest that is left out describes the file as a whole.
    private static ContentKey Of(PreparedData data)
    {
        var used = data with
        {
            Record = data.Record with { Columns = [], Matched = null },
            Missing = [],
            Partitions = [],
            Repeats = [],
            Halves = [],
            Notices = [],
            Summaries = [],
            Covariates = Array.ConvertAll(data.Covariates, covariate => covariate with { Codes = new([]), Place = 0 }),
        };
        return ContentKey.OfBytes(Binary.Encode(writer => PreparedDataFormat.Write(writer, used)));
    }

    // The covariates count as they were prepared. Rows hold sentences too, and any release may reword those.
    private static ContentKey Of(Study study)
    {
        var defaults = Defaults(study);
        var used = study with
        {
            Name = defaults.Name,
            Data = defaults.Data,
            Covariates = [],
            Categorical = [],
            Subgroups = [],
            Distances = [],
            Effects = defaults.Effects,
            Adjustment = defaults.Adjustment,
            Schedule = null,
        };
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes))
            new StudyWriter(json).Write(used);
        return ContentKey.Of(ContentKey.OfBytes(bytes.ToArray()), typeof(ResultKeys).Assembly.FullName);
    }
}
