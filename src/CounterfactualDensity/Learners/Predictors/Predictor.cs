using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>The two parts of a score for some rows. Their sum is the score.</summary>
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

/// <summary>An additive model, and trees fitted to its residuals.</summary>
internal sealed class Predictor(AdditiveModel additive, ICorrection[] corrections)
{
    private const int FewestRowsForTrees = 100;
    private const int MostNewtonSteps = 4;

    public bool HasTrees => Array.Exists(corrections, correction => correction.Kind != CorrectionKind.ArmAdditive);

    /// <param name="training">Under squared loss, which is the outcome's, the last covariate is the arm.</param>
    /// <param name="heldOut">Chooses the number of rounds. Nothing is fitted to it.</param>
    /// <param name="trees">How to grow trees; null for none.</param>
    public static Predictor Fit(
        Sample training,
        Sample heldOut,
        AdditiveTerm[][] terms,
        Loss loss,
        LearnerSettings? trees,
        ulong seed
    )
    {
        var additive = AdditiveModel.Fit(training, terms, loss);
        if (training.Count < FewestRowsForTrees * training.Redundancy || terms.All(own => own.Length == 0))
            return new Predictor(additive, []);

        var fitted = additive.Predict(training.Rows);
        var predicted = additive.Predict(heldOut.Rows);
        var corrections = new List<ICorrection>();
        if (loss == Loss.Squared)
        {
            corrections.Add(ArmAdditive.Fit(loss.Residuals(training, fitted), terms));
            corrections[0].AddTo(fitted, training.Rows);
            corrections[0].AddTo(predicted, heldOut.Rows);
        }

        var before = loss.Mean(heldOut, predicted);
        for (var step = 0; trees is not null && step < MostNewtonSteps; step++)
        {
            var residuals = loss.Residuals(training, fitted);
            ICorrection? correction =
                trees.Kind == LearnerKind.Forest
                    ? ResidualForest.Fit(residuals, seed + (ulong)step)
                    : Boosting.Fit(
                        residuals,
                        loss.Residuals(heldOut, predicted),
                        training.Target,
                        loss,
                        trees.Engine,
                        seed + (ulong)step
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

        return new Predictor(additive, [.. corrections]);
    }

    public static Predictor Read(BinaryReader reader) =>
        new(
            AdditiveModel.Read(reader),
            reader.ReadEach<ICorrection>(source =>
                (CorrectionKind)source.ReadByte() switch
                {
                    CorrectionKind.BoostedTrees => BoostedTrees.Read(source),
                    CorrectionKind.ResidualForest => ResidualForest.Read(source),
                    _ => ArmAdditive.Read(source),
                }
            )
        );

    public void Write(BinaryWriter writer)
    {
        additive.Write(writer);
        writer.WriteEach(corrections, correction =>
        {
            writer.Write((byte)correction.Kind);
            correction.Write(writer);
        });
    }

    public PredictionParts Predict(RowSet rows)
    {
        var flexible = new float[rows.Count];
        foreach (var correction in corrections)
            correction.AddTo(flexible, rows);
        return new PredictionParts(additive.Predict(rows), flexible);
    }
}
