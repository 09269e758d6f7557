using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Comparison;

/// <summary>A run as a comparison sees it.</summary>
internal sealed record ComparedRun(StudyResults Results, Provenance? Provenance = null);

/// <summary>What differs in what went into two runs. A flag is null where that cannot be told.</summary>
/// <param name="Shifts">The large changes in the data. Any of them is a caution.</param>
/// <param name="Versions">What differs in cfdensity itself.</param>
/// <param name="NotCompared">What could not be compared, and why.</param>
internal sealed record InputChanges(
    bool? StudyChanged,
    bool? DataChanged,
    bool? VersionChanged,
    IReadOnlyList<DataShift> Shifts,
    IReadOnlyList<StudyChange> Study,
    IReadOnlyList<string> Versions,
    IReadOnlyList<string> NotCompared
)
{
    /// <param name="sound">The run whose data the later one's is held to, if that is not the earlier one.</param>
    public static InputChanges Between(ComparedRun before, ComparedRun after, ComparedRun? sound = null)
    {
        sound ??= before;
        var old = before.Provenance;
        var now = after.Provenance;
        var study = old?.Study is { } first && now?.Study is { } second ? StudyChanges.Between(first, second) : null;
        var versions = old?.Version is null || now?.Version is null ? null : VersionChanges(old, now).ToList();
        var dataChanged = DataDiffers(before, after);

        // With the same bytes, only the study can have made the columns look different.
        var isSameData = DataDiffers(sound, after) == false;
        var hasProfiles = DataShifts.HasProfile(sound.Results) && DataShifts.HasProfile(after.Results);
        var notCompared = new List<string>();
        if (!hasProfiles && !isSameData)
            notCompared.Add("Arm sizes, blanks, levels and ranges: a run's results have no profile of its data.");
        var hasOtherRows = ChoosesOtherRows(sound, after);
        if (hasOtherRows && !isSameData)
            notCompared.Add("Arm sizes, blanks, levels and ranges: the two studies choose or count rows differently.");
        if (study is null || versions is null)
            notCompared.Add("The study and cfdensity's version: a run's run.json is missing or damaged.");
        else if (old!.AlgorithmVersion is null && now!.AlgorithmVersion is null)
            notCompared.Add("The algorithm's version: neither run records it.");

        return new InputChanges(
            study is null ? null : study.Count > 0,
            dataChanged,
            versions is null ? null : versions.Count > 0,
            isSameData ? []
                : hasOtherRows ? DataShifts.OfFiles(sound.Results, after.Results)
                : DataShifts.Between(sound.Results, after.Results),
            study ?? [],
            versions ?? [],
            notCompared
        );
    }

    private static bool ChoosesOtherRows(ComparedRun before, ComparedRun after)
    {
        static bool CountsPeople(ComparedRun run) =>
            run.Results.Flow?.Any(step => step.Stage == FlowStage.People) ?? false;

        if (CountsPeople(before) != CountsPeople(after))
            return true;
        return before.Provenance?.Study is { } old
            && after.Provenance?.Study is { } now
            && StudyChanges.Between(old, now).Any(StudyChanges.ChoosesOtherRows);
    }

    private static bool? DataDiffers(ComparedRun before, ComparedRun after) =>
        before.Provenance?.DataHash is { } old && after.Provenance?.DataHash is { } now ? old != now : null;

    private static IEnumerable<string> VersionChanges(Provenance before, Provenance after)
    {
        (string What, string? Old, string? Now)[] parts =
        [
            ("cfdensity's version", before.Version, after.Version),
            ("The algorithm's version", before.AlgorithmVersion, after.AlgorithmVersion),
            ("The boosting engine", before.BoostingEngine, after.BoostingEngine),
        ];
        const string Unknown = "one that run.json does not record";
        return from part in parts
            where part.Old != part.Now
            select $"{part.What} is {part.Now ?? Unknown}; it was {part.Old ?? Unknown}.";
    }
}
