namespace CounterfactualDensity.Learners;

/// <summary>The two parts of a score for some rows. Their sum is the score.</summary>
internal sealed record ScoreParts(float[] Additive, float[] Flexible)
{
    public float[] Sum()
    {
        var sum = new float[Additive.Length];
        for (var row = 0; row < sum.Length; row++) sum[row] = Additive[row] + Flexible[row];
        return sum;
    }
}

/// <summary>An additive model, and trees fitted to its residuals.</summary>
internal sealed class Score(AdditiveModel additive, ICorrection[] corrections)
{
    private const int FewestRowsForTrees = 100;
    private const int MostNewtonSteps = 4;

    /// <param name="heldOut">Chooses the number of rounds. Nothing is fitted to it.</param>
    public static Score Fit(Sample training, Sample heldOut, AdditiveTerm[][] terms, Loss loss, LearnerSettings settings, ulong seed)
    {
        var additive = AdditiveModel.Fit(training, terms, loss);
        if (training.Count < FewestRowsForTrees * training.Redundancy || terms.All(own => own.Length == 0)) return new Score(additive, []);

        var (fitted, predicted) = (additive.Predict(training.Rows), additive.Predict(heldOut.Rows));
        var before = loss.Mean(heldOut, predicted);
        var corrections = new List<ICorrection>();
        for (var step = 0; step < MostNewtonSteps; step++)
        {
            var residuals = loss.Residuals(training, fitted);
            ICorrection? correction = settings.Kind == LearnerKind.Forest
                ? ResidualForest.Fit(residuals, seed + (ulong)step)
                : Boosting.Fit(residuals, loss.Residuals(heldOut, predicted), training.Target, loss, settings.Engine, seed + (ulong)step);
            if (correction is null) break;
            corrections.Add(correction);
            if (loss == Loss.Squared) break;

            // The trees solve a quadratic approximation of log loss. After a long step it is worth making anew.
            correction.AddTo(predicted, heldOut.Rows);
            var after = loss.Mean(heldOut, predicted);
            if (after > 0.97 * before) break;
            before = after;
            correction.AddTo(fitted, training.Rows);
        }

        return new Score(additive, [.. corrections]);
    }

    public static Score Read(BinaryReader reader) => new(
        AdditiveModel.Read(reader),
        reader.ReadEach<ICorrection>(source => source.ReadBoolean() ? BoostedTrees.Read(source) : ResidualForest.Read(source)));

    public void Write(BinaryWriter writer)
    {
        additive.Write(writer);
        writer.WriteEach(corrections, correction =>
        {
            writer.Write(correction is BoostedTrees);
            correction.Write(writer);
        });
    }

    public ScoreParts Predict(RowSet rows)
    {
        var flexible = new float[rows.Count];
        foreach (var correction in corrections) correction.AddTo(flexible, rows);
        return new ScoreParts(additive.Predict(rows), flexible);
    }
}
