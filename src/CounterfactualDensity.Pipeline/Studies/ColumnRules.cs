using CounterfactualDensity.Data;

namespace CounterfactualDensity.Pipeline.Studies;

/// <summary>
/// Which roles one column may have at once. Names are compared as they are matched to the data: regardless of case and
/// spaces.
/// </summary>
internal static class ColumnRules
{
    private const string Treatment = "the treatment";
    private const string Outcome = "an outcome";
    private const string Event = "an event";
    private const string Weights = "the weights";
    private const string Cluster = "the cluster";
    private const string Covariate = "a covariate";
    private const string Subgroup = "a subgroup";

    public static void CheckNotBlank(Study study, RuleList broken)
    {
        foreach (var use in Uses(study).Where(use => string.IsNullOrWhiteSpace(use.Column)))
            broken.Add(use.Path, $"the name of {use.Role} is empty. Fill it in, or remove it.");
    }

    public static void Check(Study study, RuleList broken)
    {
        if (study.Outcomes.Count == 0)
            broken.Add("outcomes", "outcomes is empty. Name at least one column.");
        broken.AtMost("outcomes", study.Outcomes.Count, StudyLimits.Outcomes);
        broken.AtMost("covariates", study.Covariates.Count, StudyLimits.Covariates);
        broken.AtMost("subgroups", study.Subgroups.Count, StudyLimits.Subgroups);

        var earlier = new Dictionary<string, List<Use>>(StringComparer.OrdinalIgnoreCase);
        foreach (var use in Uses(study).Where(use => !string.IsNullOrWhiteSpace(use.Column)))
        {
            if (!earlier.TryGetValue(Names.Tidy(use.Column), out var uses))
                earlier[Names.Tidy(use.Column)] = uses = [];
            if (uses.Find(other => !MayShare(other, use)) is { } clash)
                broken.Add(use.Path, Problem(clash, use));
            else
                uses.Add(use);
        }

        CheckOutcomeNames(study, broken);
        CheckCategorical(study, mayHavePatterns: true, broken);
    }

    /// <param name="mayHavePatterns">Until the data is read, what a pattern could match is let pass.</param>
    public static void CheckCategorical(Study study, bool mayHavePatterns, RuleList broken)
    {
        var allowed = Uses(study)
            .Where(use => use.Role is Covariate or Subgroup or Treatment or Cluster)
            .Select(use => Names.Tidy(use.Column))
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        string[] patterns = [.. study.Covariates.Where(NamePattern.MayBe)];
        bool MayMatch(string column) =>
            NamePattern.MayBe(column) || patterns.Any(pattern => NamePattern.Matches(pattern, column));

        for (var index = 0; index < study.Categorical.Count && broken.Count < 100; index++)
        {
            var column = study.Categorical[index];
            if (column.Length == 0 || allowed.Contains(Names.Tidy(column)) || (mayHavePatterns && MayMatch(column)))
                continue;
            var advice = Names.Nearest(study.Covariates, column) is { } nearest
                ? $"Did you mean {Names.Quote(nearest)}?"
                : "Add it to covariates, or remove it here.";
            broken.Add(
                RuleList.Item("categorical", index),
                $"{Names.Quote(column)} is under categorical, but is not a covariate. {advice}"
            );
        }
    }

    /// <summary>The columns that cannot be covariates, and that a pattern therefore passes over.</summary>
    public static IEnumerable<string> WithOtherRole(Study study) => OtherRoles(study).Select(use => use.Column);

    // Outcomes may share a column, as two causes share their time, if the results can tell them apart.
    private static void CheckOutcomeNames(Study study, RuleList broken)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var (index, outcome) in study.Outcomes.Index())
        {
            var name = outcome.Name ?? outcome.Column;
            if (string.IsNullOrWhiteSpace(name) || taken.Add(Names.Tidy(name)))
                continue;
            var remedy = outcome is { Name: null, Event: null } ? "Keep one." : "Give each a name of its own.";
            broken.Add(RuleList.Item("outcomes", index), $"{Names.Quote(name)} is listed twice as {Outcome}. {remedy}");
        }
    }

    private static List<Use> OtherRoles(Study study)
    {
        List<Use> uses = [new(study.Treatment.Column, Treatment, "treatment")];
        for (var index = 0; index < study.Outcomes.Count; index++)
        {
            uses.Add(new(study.Outcomes[index].Column, Outcome, RuleList.Item("outcomes", index)));
            if (study.Outcomes[index].Event is { } ending)
                uses.Add(new(ending.Column, Event, RuleList.Item("outcomes", index) + ".event"));
        }

        if (study.Weights is { } weights)
            uses.Add(new(weights, Weights, "weights"));
        if (study.Cluster is { } cluster)
            uses.Add(new(cluster, Cluster, "cluster"));
        return uses;
    }

    private static List<Use> Uses(Study study)
    {
        var uses = OtherRoles(study);
        for (var index = 0; index < study.Covariates.Count; index++)
            uses.Add(new(study.Covariates[index], Covariate, RuleList.Item("covariates", index)));
        for (var index = 0; index < study.Subgroups.Count; index++)
            uses.Add(new(study.Subgroups[index].Column, Subgroup, RuleList.Item("subgroups", index)));
        return uses;
    }

    /// <summary>Two covariates that differ in case may be two columns, such as t and T.</summary>
    private static bool MayShare(Use first, Use second) =>
        (first.Role is Outcome or Event && second.Role is Outcome or Event)
        || (
            first.Role == Covariate
            && (
                second.Role == Subgroup
                || (second.Role == Covariate && Names.Tidy(first.Column) != Names.Tidy(second.Column))
            )
        );

    private static string Problem(Use first, Use second)
    {
        var name = Names.Quote(second.Column);
        if (first.Role == second.Role)
            return $"{name} is listed twice as {first.Role}. Keep one.";
        return second.Role switch
        {
            Covariate => $"{name} is {first.Role}, so it cannot be a covariate. Remove it from covariates.",
            Subgroup => $"{name} is {first.Role}, so it cannot define subgroups, whose columns join the covariates. "
                + "Remove it from subgroups.",
            _ => $"{name} is both {first.Role} and {second.Role}. Give each its own column.",
        };
    }

    private sealed record Use(string Column, string Role, string Path);
}
