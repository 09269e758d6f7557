using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>
/// Scores fitted on inner folds. A new row gets their mean. A training row gets the one that did not see it, so that
/// whatever is fitted on top learns how far the score can be trusted.
/// </summary>
internal sealed class InnerCrossFit(Predictor[] members)
{
    private const int SingleSplitFrom = 40_000;
    private const int TwoFoldsFrom = 15_000;

    /// <summary>The model, the rows that have an out-of-sample score (rising), and those scores.</summary>
    /// <param name="strata">Inner folds get equal shares of each.</param>
    /// <param name="byArm">Whether the last covariate is the arm, and other effects may differ by it.</param>
    /// <param name="smallSampleFolds">The number of inner folds where rows are few.</param>
    public static (InnerCrossFit Model, int[] Rows, PredictionParts Scores) Fit(
        Sample sample,
        byte[] strata,
        int smallSampleFolds,
        Loss loss,
        bool byArm,
        LearnerSettings settings,
        ulong seed
    )
    {
        var single = sample.Count >= SingleSplitFrom;
        var folds =
            single ? 3
            : sample.Count >= TwoFoldsFrom ? 2
            : smallSampleFolds;
        var cluster = new Units(sample.Count, sample.Rows.Cluster).Count >= folds ? sample.Rows.Cluster : null;
        var fold = FoldAssignment.Assign(strata, cluster, folds, RandomStream.Derive(seed, "inner folds"));
        var terms = Predictor.TermsOf(sample);
        var members = new Predictor[single ? 1 : folds];
        var additive = new float[sample.Count];
        var flexible = new float[sample.Count];
        for (var inner = 0; inner < members.Length; inner++)
        {
            var rows = Gather.Where(sample.Count, row => fold[row] == inner);
            var training = sample.Take(Gather.Where(sample.Count, row => fold[row] != inner));
            var heldOut = sample.Take(rows);

            // Where trees found nothing in the first inner fold, they are not tried in the others.
            members[inner] = Predictor.Fit(
                training,
                heldOut,
                terms,
                loss,
                byArm,
                inner == 0 || members[0].HasTrees ? settings : null,
                RandomStream.Mix(seed + (ulong)inner)
            );
            var parts = members[inner].Predict(heldOut.Rows);
            for (var index = 0; index < rows.Length; index++)
            {
                additive[rows[index]] = parts.Additive[index];
                flexible[rows[index]] = parts.Flexible[index];
            }
        }

        var scored = Gather.Where(sample.Count, row => fold[row] < members.Length);
        return (
            new InnerCrossFit(members),
            scored,
            new PredictionParts(Gather.Rows(additive, scored), Gather.Rows(flexible, scored))
        );
    }

    public static InnerCrossFit Read(BinaryReader reader) => new(reader.ReadEach(Predictor.Read));

    /// <summary>Scores every row zero.</summary>
    public static InnerCrossFit None { get; } = new([]);

    /// <summary>Those of the first member, which say how much each covariate matters.</summary>
    public AdditiveModel MainEffects => members.Length > 0 ? members[0].MainEffects : new AdditiveModel(0, []);

    public void Write(BinaryWriter writer) => writer.WriteEach(members, member => member.Write(writer));

    /// <summary>The additive part of <see cref="Predict"/> alone.</summary>
    public float[] PredictAdditive(RowSet rows)
    {
        var mean = new float[rows.Count];
        foreach (var member in members)
        {
            var own = member.MainEffects.Predict(rows);
            for (var row = 0; row < mean.Length; row++)
                mean[row] += own[row] / members.Length;
        }

        return mean;
    }

    /// <summary>
    /// The scores of some training rows, for a ridge on what they leave. The additive part is that of a new row: the
    /// ridge spans it, and so undoes its overfitting exactly. It does not span the flexible part, which is therefore
    /// out of sample wherever a row has been left out.
    /// </summary>
    /// <param name="scored">With <paramref name="outOfSample"/>, as <see cref="Fit"/> gave them.</param>
    public PredictionParts ForRidge(RowSet rows, int[] wanted, int[] scored, PredictionParts outOfSample)
    {
        var flexible = Gather.Scattered(outOfSample.Flexible, scored, rows.Count);
        var rest = Array.FindAll(wanted, row => float.IsNaN(flexible[row]));
        foreach (var (row, fitted) in rest.Length == 0 ? [] : rest.Zip(Predict(rows.Take(rest)).Flexible))
            flexible[row] = fitted;
        return new PredictionParts(PredictAdditive(rows.Take(wanted)), Gather.Rows(flexible, wanted));
    }

    public PredictionParts Predict(RowSet rows)
    {
        var mean = new PredictionParts(new float[rows.Count], new float[rows.Count]);
        foreach (var member in members)
        {
            var parts = member.Predict(rows);
            for (var row = 0; row < rows.Count; row++)
            {
                mean.Additive[row] += parts.Additive[row] / members.Length;
                mean.Flexible[row] += parts.Flexible[row] / members.Length;
            }
        }

        return mean;
    }
}
