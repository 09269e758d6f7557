using System.Runtime.Intrinsics;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>
/// A hazard during some steps: baseline * exp(score + change) * (1 + correction). The change lets effects grow or fade
/// with time. The correction is a <see cref="ResidualRidge"/> on the martingale residuals, which gives back what
/// shrinkage took from many weak effects. It is linear, so that its noise has mean zero, and may leave a hazard below
/// zero, which a score can take.
/// </summary>
/// <param name="baseline">[arm][step of the period].</param>
internal sealed class HazardPeriod(double[][] baseline, AdditiveModel change, ResidualRidge? ridge)
{
    // The least that a corrected hazard may add up to. Far below zero, it would multiply the law without limit.
    private const double LeastCumulative = -0.25;

    // The ridge's noise cancels only among people who are followed. For others, such as late entrants, it would be a
    // wild extrapolation that no row corrects. So this share of the exits that censoring hides is taken to have come
    // just as expected, which holds the correction near zero where nobody is followed.
    private const float UnseenShare = 0.1f;

    public long TableBytes => ridge?.TableBytes ?? 0;

    /// <param name="score">Each row's log hazard ratio over all periods.</param>
    /// <param name="terms">Those that may change in this period. Null for none.</param>
    /// <param name="byImportance">The covariates, for the ridge. Null for none.</param>
    /// <param name="unseen">For the ridge, see <see cref="Spells.Unseen"/>. Null for none.</param>
    public static HazardPeriod Fit(
        Spells spells,
        float[] score,
        ColumnTerms[]? terms,
        int[]? byImportance,
        float[]? unseen = null
    )
    {
        var change = terms is null ? new AdditiveModel(0, []) : FitChange(spells, score, terms);
        var changed = new PredictionParts(score, change.Predict(spells.Sample.Rows)).Sum();
        var baseline = spells.Baseline(changed);
        var ridge = byImportance is null
            ? null
            : FitRidge(spells.Expecting(baseline, changed), score, byImportance, unseen);
        return new HazardPeriod(baseline, change, ridge);
    }

    public static HazardPeriod Read(BinaryReader reader) =>
        new(reader.ReadMatrix(), AdditiveModel.Read(reader), reader.ReadBoolean() ? ResidualRidge.Read(reader) : null);

    public void Write(BinaryWriter writer)
    {
        writer.WriteMatrix(baseline);
        change.Write(writer);
        writer.Write(ridge is not null);
        ridge?.Write(writer);
    }

    /// <param name="rows">With this arm as their last covariate.</param>
    public PeriodHazards Predict(RowSet rows, float[] score, int arm)
    {
        var plain = Array.ConvertAll(new PredictionParts(score, change.Predict(rows)).Sum(), Losses.Ratio);
        if (ridge is null)
            return new PeriodHazards(baseline[arm], plain, plain);

        var least = (float)(LeastCumulative / Math.Max(baseline[arm].Sum(), 1e-30));
        var corrections = ridge.Predict(WithoutArm(rows), score, arm);
        var corrected = new float[plain.Length];
        for (var row = 0; row < corrected.Length; row++)
            corrected[row] = Math.Max(plain[row] * (1 + corrections[row][0]), least);
        return new PeriodHazards(baseline[arm], plain, corrected);
    }

    private static RowSet WithoutArm(RowSet rows) => rows with { Covariates = rows.Covariates[..^1] };

    private static AdditiveModel FitChange(Spells spells, float[] score, ColumnTerms[] terms)
    {
        var atRisk = Gather.Where(score.Length, row => spells.Lengths[row] > 0);
        return new AdditiveFit(spells.Expecting(spells.Baseline(score), score).Take(atRisk), terms, Loss.Poisson).Run();
    }

    // Weighted least squares on (seen - expected) / expected is a Newton step for the log hazard ratio.
    private static ResidualRidge? FitRidge(Sample sample, float[] score, int[] byImportance, float[]? unseen)
    {
        var exposed = Gather.Where(sample.Count, row => sample.Exposure![row] + Imagined(row) > 1e-12f);
        if (exposed.Length == 0)
            return null;

        sample = sample.Take(exposed);
        var residuals = new Vector256<float>[exposed.Length];
        for (var row = 0; row < residuals.Length; row++)
        {
            var expected = sample.Exposure![row] + Imagined(exposed[row]);
            residuals[row] = Vector256.CreateScalar((sample.Target[row] - sample.Exposure[row]) / expected);
            sample.Weight[row] *= expected;
        }

        return ResidualRidge.Fit(
            sample with
            {
                Rows = WithoutArm(sample.Rows),
            },
            residuals,
            Gather.Rows(score, exposed),
            byImportance
        );

        float Imagined(int row) => UnseenShare * (unseen?[row] ?? 0);
    }
}

/// <summary>Some rows' hazards under one arm in one period: the baseline of each step times the row's ratio.</summary>
/// <param name="Plain">The ratios without the ridge.</param>
internal sealed record PeriodHazards(double[] Baseline, float[] Plain, float[] Corrected);
