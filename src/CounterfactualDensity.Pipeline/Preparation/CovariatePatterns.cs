using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>Matches the patterns under <c>covariates</c> and <c>categorical</c> to a file's columns.</summary>
internal static class CovariatePatterns
{
    /// <summary>The study with names in the place of its patterns, each pattern's in the file's order.</summary>
    public static Study Expand(Study study, IReadOnlyList<string> header)
    {
        bool IsPattern(string entry) => NamePattern.MayBe(entry) && Names.FindAll(header, entry).Count == 0;

        if (!study.Covariates.Concat(study.Categorical).Any(IsPattern))
            return study;

        // As the file spells it, so that a column which is both named and matched counts once.
        string Spelt(string name) => Names.Find(header, name) is >= 0 and var index ? header[index] : name;

        string[] NamesOf(string key, IReadOnlyList<string> entries, string[] offered, string offer) =>
            [
                .. entries
                    .SelectMany(entry => IsPattern(entry) ? Matches(key, entry, offered, offer) : [Spelt(entry)])
                    .Distinct(),
            ];

        string[] free = [.. header.Except(ColumnRules.WithOtherRole(study).Select(Spelt))];
        var covariates = NamesOf("covariates", study.Covariates, free, "column that has no other role");
        if (covariates.Length > StudyLimits.Covariates)
        {
            throw new InputException(
                $"covariates comes to {DataLimits.Text(covariates.Length)} columns once its patterns are matched, "
                    + $"and the limit is {DataLimits.Text(StudyLimits.Covariates)}. Narrow them."
            );
        }

        var categorical = NamesOf("categorical", study.Categorical, covariates, "covariate");
        return study with { Covariates = covariates, Categorical = categorical };
    }

    /// <summary>What the study's own rules had to let pass, since it depends on what a pattern matches.</summary>
    public static void CheckCategorical(Study expanded)
    {
        var broken = new RuleList();
        ColumnRules.CheckCategorical(expanded, mayHavePatterns: false, broken);
        if (broken.Count > 0)
            throw InputException.Of(broken.Select(rule => rule.Problem));
    }

    private static string[] Matches(string key, string pattern, string[] offered, string offer) =>
        Array.FindAll(offered, name => NamePattern.Matches(pattern, name)) is { Length: > 0 } matches
            ? matches
            : throw new InputException(
                $"{key}: {Names.Quote(pattern)} is not the name of a column, and as a pattern it matches no {offer}. "
                    + "In a pattern, * stands for any characters and ? for one."
            );
}
