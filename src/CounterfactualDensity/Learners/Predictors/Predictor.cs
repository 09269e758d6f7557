using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>The two parts of a prediction for some rows.</summary>
/// <param name="Additive">The covariates' main effects.</param>
/// <param name="Flexible">What products, effect modifiers and trees add to them.</param>
internal sealed record PredictionParts(float[] Additive, float[] Flexible)
{
    public float[] Sum()
    {
        var sum = new float[Additive.Length];
        for (var row = 0; row < sum.Length; row++)
            sum[row] = Additive[row] + Flexible[row];
        return sum;
    }
}

/// <summary>A <see cref="Regression"/>, and trees fitted to what it leaves.</summary>
/// <param name="forTrees">The covariates that the trees split on, among those with the products.</param>
internal sealed class Predictor(Regression regression, int[] forTrees, ICorrection[] corrections)
{
    private const int FewestRowsBeyondMainEffects = 100;
    private const int MostNewtonSteps = 4;

    public AdditiveModel MainEffects => regression.MainEffects;

    public bool HasTrees => corrections.Length > 0;

    /// <summary>Each covariate's terms, with more cosines as the rows grow.</summary>
    public static ColumnTerms[] TermsOf(Sample sample)
    {
        var cosines = (int)Math.Pow(sample.Count / sample.Redundancy, 0.2);
        return Array.ConvertAll(sample.Rows.Covariates, column => ColumnTerms.Of(column.Bins, cosines));
    }

    /// <param name="heldOut">Chooses the number of rounds. Nothing is fitted to it.</param>
    /// <param name="byArm">Whether the last covariate is the arm, and other effects may differ by it.</param>
    /// <param name="trees">How to grow trees; null for none.</param>
    public static Predictor Fit(
        Sample training,
        Sample heldOut,
        ColumnTerms[] terms,
        Loss loss,
        bool byArm,
        LearnerSettings? trees,
        ulong seed
    )
    {
        var mainEffects = new AdditiveFit(training, terms, loss).Run();
        if (training.Count < FewestRowsBeyondMainEffects * training.Redundancy || terms.All(own => own.Count == 0))
            return new Predictor(new Regression(mainEffects, Interactions.None, null, null), [], []);
        var regression = Regression.Fit(training, mainEffects, terms, loss, byArm);
        if (trees is null)
            return new Predictor(regression, [], []);

        var (trainingRows, fitted) = regression.Predict(training.Rows);
        var (heldOutRows, predicted) = regression.Predict(heldOut.Rows);
        var forTrees = regression.Additive.CovariatesForTrees(trainingRows.Covariates);
        var corrections = Grow(
            training with
            {
                Rows = trainingRows.Dense(forTrees),
            },
            fitted.Sum(),
            heldOut with
            {
                Rows = heldOutRows.Dense(forTrees),
            },
            predicted.Sum(),
            loss,
            trees,
            seed
        );
        return new Predictor(regression, corrections.Length > 0 ? forTrees : [], corrections);
    }

    public static Predictor Read(BinaryReader reader) =>
        new(Regression.Read(reader), reader.ReadArray<int>(), reader.ReadEach(ReadCorrection));

    public void Write(BinaryWriter writer)
    {
        regression.Write(writer);
        writer.WriteArray(forTrees);
        writer.WriteEach(corrections, correction =>
        {
            writer.Write((byte)correction.Kind);
            correction.Write(writer);
        });
    }

    public PredictionParts Predict(RowSet rows)
    {
        var (extended, parts) = regression.Predict(rows);
        var dense = extended.Dense(forTrees);
        foreach (var correction in corrections)
            correction.AddTo(parts.Flexible, dense);
        return parts;
    }

    private static ICorrection ReadCorrection(BinaryReader reader) =>
        (CorrectionKind)reader.ReadByte() == CorrectionKind.BoostedTrees
            ? BoostedTrees.Read(reader)
            : ResidualForest.Read(reader);

    private static ICorrection[] Grow(
        Sample training,
        float[] fitted,
        Sample heldOut,
        float[] predicted,
        Loss loss,
        LearnerSettings trees,
        ulong seed
    )
    {
        var corrections = new List<ICorrection>();
        var before = loss.Mean(heldOut, predicted);
        for (var step = 0; step < MostNewtonSteps; step++)
        {
            var residuals = loss.Residuals(training, fitted);
            var own = seed + (ulong)step;
            ICorrection? correction =
                trees.Kind == LearnerKind.Forest
                    ? ResidualForest.Fit(residuals, own)
                    : Boosting.Fit(
                        residuals,
                        loss.Residuals(heldOut, predicted),
                        training.Target,
                        loss,
                        trees.Engine,
                        own
                    );
            if (correction is null)
                break;
            corrections.Add(correction);
            if (loss == Loss.Squared)
                break;

            // The trees solve a quadratic approximation of log loss. After a long step it is worth making anew.
            correction.AddTo(predicted, heldOut.Rows);
            var after = loss.Mean(heldOut, predicted);
            if (after > 0.97 * before)
                break;
            before = after;
            correction.AddTo(fitted, training.Rows);
        }

        return [.. corrections];
    }
}
