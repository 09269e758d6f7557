using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Text;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Pipeline.Studies;

/// <param name="Path">The value at fault, like outcomes[2].range, from which its line is found.</param>
internal sealed record BrokenRule(string Path, string Problem);

/// <summary>What a study must satisfy whatever its data holds.</summary>
internal static class StudyRules
{
    public static void Validate(Study study)
    {
        var broken = new RuleList();
        ColumnRules.CheckNotBlank(study, broken);
        var problems = broken.Concat(Broken(study)).Select(rule => rule.Problem).ToList();
        if (problems.Count > 0)
            throw InputException.Of(problems);
    }

    /// <summary>
    /// Blank names and NaN are passed over: in a study file they stand for values whose fault is already noted.
    /// </summary>
    public static IReadOnlyList<BrokenRule> Broken(Study study)
    {
        var broken = new RuleList();
        CheckName(study.Name, "name", broken);
        CheckData(study.Data, broken);
        WhereRules.Check(study.Where, broken);
        ColumnRules.Check(study, broken);
        for (var index = 0; index < study.Outcomes.Count; index++)
        {
            CheckOutcome(study.Outcomes[index], RuleList.Item("outcomes", index), broken);
            EventRules.Check(study, study.Outcomes[index], RuleList.Item("outcomes", index), broken);
        }

        for (var index = 0; index < study.Subgroups.Count; index++)
            CheckBreaks(study.Subgroups[index].Breaks, RuleList.Item("subgroups", index) + ".breaks", broken);
        QuestionRules.Check(study, broken);
        MethodRules.Check(study, broken);
        return broken;
    }

    private static void CheckName(string name, string path, RuleList broken)
    {
        if (name.Length > StudyLimits.NameLength || name.Any(char.IsControl))
            broken.Add(path, $"name must be one line of at most {StudyLimits.NameLength} characters.");
    }

    private static void CheckData(DataSpec data, RuleList broken)
    {
        var options = data.Options;
        if (data.Location.Any(char.IsControl))
            broken.Add(
                "data.path",
                "the data's path holds a control character. "
                    + "Put a path with backslashes in single quotes, or write it with forward slashes."
            );
        if (options.Encoding is { } encoding && TextEncodings.Named(encoding) is null)
        {
            broken.Add(
                "data.encoding",
                $"there is no encoding {Names.Quote(encoding)}. "
                    + "Use a name such as utf-8, utf-16, windows-1252 or shift_jis."
            );
        }

        if (options.Decimal is not null && options.Decimal == options.Thousands)
            broken.Add("data.thousands", "decimal and thousands must differ.");
        if (options.HeaderLine is { } line)
            broken.Within("data.header_line", line, 1, DataLimits.Rows);
        if (options.EarliestYear is { } year)
            broken.Within("data.earliest_year", year, 1000, 9000);
        broken.AtMost("data.missing", options.Missing.Count, StudyLimits.ListLength);
        broken.AtMost("data.as_text", options.AsText.Count, StudyLimits.Covariates);
        broken.AtMost("data.missing_in", options.MissingIn.Count, StudyLimits.Covariates);
        foreach (var own in options.MissingIn)
            broken.AtMost("data.missing_in", own.Codes.Count, StudyLimits.ListLength);
    }

    private static void CheckLevels(OutcomeSpec outcome, IReadOnlyList<string> levels, string path, RuleList broken)
    {
        broken.AtMost(path, levels.Count, StudyLimits.ListLength);
        if (levels.Count < 2 || levels.Select(Names.Tidy).Distinct().Count() < levels.Count)
            broken.Add(path, "levels needs two or more different values, from lowest to highest.");
        if (outcome is not { Transform: null, Range: null, Atoms: null })
            broken.Add(
                path,
                "an outcome with levels has no density, so it takes no transform, range or atoms. Remove them."
            );
    }

    private static void CheckOutcome(OutcomeSpec outcome, string path, RuleList broken)
    {
        CheckName(outcome.Name ?? "", path + ".name", broken);
        if (outcome.Levels is { } levels)
            CheckLevels(outcome, levels, path + ".levels", broken);
        if (outcome.Range is { } range)
        {
            if (range.Low >= range.High || !double.IsFinite(range.High - range.Low))
                broken.Add(path + ".range", "range must go from a lower number to a higher one.");
            else if (outcome.Transform == OutcomeTransform.Log && range.Low <= 0)
                broken.Add(path + ".range", "under transform: log, range must start above 0. Raise it, or use asinh.");
        }

        broken.Distinct(path + ".atoms", outcome.Atoms ?? []);
        broken.AtMost(path + ".intervals", outcome.Intervals.Count, StudyLimits.ListLength);
        if (
            outcome.Intervals.Any(interval =>
                interval.Low >= interval.High || (double.IsInfinity(interval.Low) && double.IsInfinity(interval.High))
            )
        )
        {
            broken.Add(
                path + ".intervals",
                "each of intervals must go from a lower number to a higher one, with at most one open end."
            );
        }

        if (outcome.Intervals.Count > 1 && outcome.Intervals.Distinct().Count() < outcome.Intervals.Count)
            broken.Add(path + ".intervals", "intervals lists an interval twice. Keep one.");
    }

    private static void CheckBreaks(IReadOnlyList<double>? breaks, string path, RuleList broken)
    {
        if (breaks is null)
            return;
        broken.AtMost(path, breaks.Count, StudyLimits.ListLength);
        if (breaks.Count == 0 || breaks.Skip(1).Where((next, index) => next <= breaks[index]).Any())
            broken.Add(path, "breaks needs one or more numbers, in rising order.");
    }
}
