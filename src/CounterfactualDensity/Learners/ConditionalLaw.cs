using System.Runtime.Intrinsics;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Learners;

/// <summary>
/// mu_a(x) = E[h(Y) | x, A = a] for every arm, in three stages: a prognostic score (Hansen 2008), a forest for each
/// arm on that score and the covariates, and a <see cref="ResidualRidge"/> on what the forests leave. The last makes
/// mu a signed measure of mass one, which is all that a score needs.
/// </summary>
/// <param name="forTrees">The covariates that the forests split on.</param>
/// <param name="ridge">Null where there is no confounding to remove.</param>
internal sealed class ConditionalLaw(InnerCrossFit prognosis, int[] forTrees, ArmLaw[] laws, ResidualRidge? ridge)
{
    private const int FewestRowsForOwnLaw = 3;
    private const int MostForestRows = 1 << 17;

    /// <summary>What predicting adds to the model's size in memory. It is many times the stored size.</summary>
    public long TableBytes => laws.Sum(law => law.TableBytes) + (ridge?.TableBytes ?? 0);

    /// <param name="rows">Those with an outcome, as the <paramref name="prognosis"/> had them.</param>
    public static ConditionalLaw Fit(
        RowSet rows,
        double[] y,
        OutcomeGrid grid,
        Prognosis prognosis,
        TreatmentModel treatment,
        ulong seed
    )
    {
        var (model, scored, _, ridgeRows, _, rough) = prognosis;
        var sample = Sample.Of(rows, new float[y.Length]);
        var outOfSample = Gather.Scattered(prognosis.OutOfSample, scored, y.Length);
        var forRidge = Gather.Scattered(prognosis.ForRidge, ridgeRows, y.Length);
        var forTrees = model.MainEffects.CovariatesForTrees(rows.Covariates);
        var seenByTrees = sample with { Rows = sample.Rows.Dense(forTrees) };

        // The ridge's rows are the scored ones, or all.
        var used = ridgeRows.Length > 0 ? ridgeRows : scored;
        var propensities = Array.ConvertAll(treatment.Predict(rows.Take(used)), arm =>
            Gather.Scattered(Narrowed(arm), used, y.Length)
        );

        var laws = new ArmLaw[rows.Arms];
        var residuals = new RowResiduals(sample.Count);
        for (var arm = 0; arm < laws.Length; arm++)
        {
            // An arm that these rows hardly show borrows the law of all arms together.
            var own = Array.FindAll(scored, row => rows.Arm[row] == arm);
            var borrows = own.Length < FewestRowsForOwnLaw;
            var training = RowsOf(arm, (borrows ? scored : own).Take(MostForestRows).ToArray(), outOfSample);
            laws[arm] = ArmLaw.Fit(
                training,
                LawComponents.Of(grid, rough[arm]),
                grid,
                RandomStream.Derive(seed, "forest")
            );

            // An outcome that never varies in an arm is known there exactly.
            if (borrows || !training.Y.AsSpan().ContainsAnyExcept(training.Y[0]))
                continue;
            var checking = Array.FindAll(ridgeRows, row => rows.Arm[row] == arm);
            residuals.Set(checking, laws[arm].OutOfBagResiduals(training, RowsOf(arm, checking, forRidge), grid));
        }

        var (places, values) = residuals.Collect();
        var byImportance = model.MainEffects.ByImportance(rows.Covariates, Gather.All(rows.Covariates.Length));
        var ridge =
            places.Length == 0
                ? null
                : ResidualRidge.Fit(sample.Take(places), values, Gather.Rows(forRidge, places), byImportance);
        return new ConditionalLaw(model, forTrees, laws, ridge);

        ArmRows RowsOf(int arm, int[] places, float[] scores) =>
            new(
                places,
                seenByTrees.Take(places),
                Gather.Rows(y, places),
                [Gather.Rows(scores, places), Gather.Rows(propensities[arm], places)]
            );
    }

    public static ConditionalLaw Read(BinaryReader reader) =>
        new(
            InnerCrossFit.Read(reader),
            reader.ReadArray<int>(),
            reader.ReadEach(ArmLaw.Read),
            reader.ReadBoolean() ? ResidualRidge.Read(reader) : null
        );

    public void Write(BinaryWriter writer)
    {
        prognosis.Write(writer);
        writer.WriteArray(forTrees);
        writer.WriteEach(laws, law => law.Write(writer));
        writer.Write(ridge is not null);
        ridge?.Write(writer);
    }

    /// <summary>Writes the forests' mu to <paramref name="mu"/>[(row * Arms + arm) * Features + feature].</summary>
    /// <param name="propensity">From the treatment model that the fit was given: [arm][row].</param>
    /// <param name="scratch">Reused between calls; it may start empty.</param>
    /// <returns>The prognostic scores: [arm][row].</returns>
    public float[][] PredictByForests(
        RowSet rows,
        double[][] propensity,
        OutcomeGrid grid,
        Span<double> mu,
        ref int[] scratch
    )
    {
        var covariates = ForestColumn.Of(rows.Dense(forTrees));
        var prognoses = new float[laws.Length][];
        for (var arm = 0; arm < laws.Length; arm++)
        {
            prognoses[arm] = prognosis.Predict(rows.WithArmAsCovariate(arm)).Sum();
            float[][] scores = [prognoses[arm], Narrowed(propensity[arm])];
            var own = mu[(arm * grid.Features)..];
            laws[arm].Predict(covariates, scores, grid, own, laws.Length * grid.Features, ref scratch);
        }

        return prognoses;
    }

    /// <summary>Adds the ridge to what <see cref="PredictByForests"/> wrote.</summary>
    public void AddRidge(RowSet rows, float[][] prognoses, OutcomeGrid grid, Span<double> mu)
    {
        for (var arm = 0; ridge is not null && arm < laws.Length; arm++)
        {
            var changes = ridge.Predict(rows, prognoses[arm], arm);
            for (var row = 0; row < changes.Length; row++)
                laws[arm]
                    .Components.Move(mu.Slice((row * laws.Length + arm) * grid.Features, grid.Features), changes[row]);
        }
    }

    private static float[] Narrowed(double[] values) => Array.ConvertAll(values, own => (float)own);

    /// <summary>Residuals that come arm by arm, put back in the rows' order.</summary>
    private sealed class RowResiduals(int rows)
    {
        private readonly int[] _entryOfRow = new int[rows];
        private readonly List<Vector256<float>> _entries = [];

        public void Set(int[] places, Vector256<float>[] residuals)
        {
            for (var index = 0; index < places.Length; index++)
                _entryOfRow[places[index]] = _entries.Count + index + 1;
            _entries.AddRange(residuals);
        }

        public (int[] Places, Vector256<float>[] Residuals) Collect()
        {
            var places = Gather.Where(rows, row => _entryOfRow[row] > 0);
            return (places, Array.ConvertAll(places, row => _entries[_entryOfRow[row] - 1]));
        }
    }
}
