using System.Globalization;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Report;

/// <summary>The foot of the report: what the numbers mean, and where they came from.</summary>
internal static class ReadingNotes
{
    private const string Adaptive =
        "Each curve estimates the true density, and the data decide how smooth it is in each place. "
        + "Its intervals and band allow for that smoothing. A peak that holds very few rows can still be missed.";

    private const string Projection =
        "Each curve is the member of a chosen model that lies nearest the true density: its projection. "
        + "Intervals and bands describe that projection, given the chosen model. "
        + "They leave out the model's own error, and only the band allows for its choice.";

    public static void Write(Html html, StudyResults results, RunRecord record)
    {
        var study = record.Request.Study;
        var level = Labels.Level(results.Level);
        var adjustment = study.Adjustment == Adjustment.Holm ? "Holm's method" : "the method of Benjamini and Hochberg";
        html.Add(
            $"<footer><h2>How to read this report</h2><dl>\n"
                + $"<dt>What is estimated<dd>How the outcome would be distributed if all of the population above "
                + $"received one arm. "
                + $"That is a causal effect only if the\n"
                + $"covariates account for all confounding, and for why outcomes are missing, "
                + $"and if all of them could have received each arm. The data cannot prove this.\n"
        );
        if (results.Outcomes.Any(outcome => outcome.HasDensity))
        {
            html.Add(
                $"<dt>Densities<dd>{(study.Density == DensityKind.Adaptive ? Adaptive : Projection)} "
                    + $"A {level} interval holds at one value, and a {level} band for the whole curve at once. "
                    + $"Means, quantiles, probabilities and distances do not use the curves.\n"
                    + $"<dt>Distances<dd>Zero means equal densities. "
                    + $"The L2 distance and the coefficients refer to the outcome's range rescaled to [0, 1].\n"
            );
        }

        html.Add(
            $"<dt>P-values<dd>Adjusted p-values allow for the study's many tests by {adjustment}. "
                + $"Intervals are not adjusted.\n"
                + $"</dl><details><summary>Settings and provenance</summary><dl>"
        );
        var covariates = record.Data.Matched?.Covariates ?? study.Covariates;
        Fact(html, "Covariates", covariates.Count == 0 ? "none" : string.Join(", ", covariates));
        Fact(html, study.WeightKind == WeightKind.Frequency ? "Frequency weights" : "Weights", study.Weights);
        Fact(html, "Clusters", study.Cluster);
        Fact(
            html,
            "Propensity",
            study.Propensity.Known is null
                ? "estimated, and clipped at "
                    + NumberText.Short(study.Propensity.Clip)
                    + (study.Propensity.ScaleClip ? ", or lower in a small arm" : "")
                : "known"
        );
        Fact(
            html,
            "Cross-fitting",
            string.Create(
                CultureInfo.InvariantCulture,
                $"{study.Folds} folds, {Labels.Count(study.Repeats, "repeat", "repeats")}, seed {study.Seed}"
            )
        );
        Fact(html, "Smallest cell shown", NumberText.Whole(study.MinimumCell));
        Fact(html, "Data, SHA-256", record.Request.DataHash);
        Fact(
            html,
            "Run",
            $"{record.Started.UtcDateTime.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture)} UTC, "
                + $"cfdensity {record.Version}; run.json has every setting"
        );
        Fact(html, "Method", "Kennedy, Balakrishnan and Wasserman, Semiparametric Counterfactual Density Estimation");
        html.Add($"</dl></details></footer>");
    }

    private static void Fact(Html html, string name, string? value)
    {
        if (value is not null)
            html.Add($"<dt>{name}<dd>{value}");
    }
}
