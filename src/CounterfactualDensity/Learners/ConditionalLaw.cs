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
    private const int FewestRowsForPrognosis = 30;
    private const int FewestRowsForOwnLaw = 3;
    private const int MostForestRows = 1 << 17;

    /// <summary>What predicting adds to the model's size in memory. It is many times the stored size.</summary>
    public long TableBytes => laws.Sum(law => law.TableBytes) + (ridge?.TableBytes ?? 0);

    /// <param name="rows">Those with an outcome.</param>
    /// <param name="isConfounded">False in a trial with known propensities and no missing outcome.</param>
    public static ConditionalLaw Fit(
        RowSet rows,
        double[] y,
        OutcomeGrid grid,
        TreatmentModel treatment,
        bool isConfounded,
        LearnerSettings settings,
        ulong seed
    )
    {
        var sample = Sample.Of(rows, PrognosticTarget(y, grid));
        var withArm = sample with { Rows = sample.Rows.WithArmAsCovariate() };
        var (prognosis, scored, parts) =
            y.Length >= FewestRowsForPrognosis
                ? InnerCrossFit.Fit(
                    withArm,
                    rows.Arm,
                    3,
                    Loss.Squared,
                    byArm: true,
                    settings,
                    RandomStream.Derive(seed, "score")
                )
                : (InnerCrossFit.None, Gather.All(y.Length), InnerCrossFit.None.Predict(rows));

        var ridgeRows = isConfounded ? ResidualRidge.ChooseRows(sample, scored) : [];
        var outOfSample = Gather.Scattered(parts.Sum(), scored, y.Length);
        var forRidge = Gather.Scattered(
            prognosis.ForRidge(withArm.Rows, ridgeRows, scored, parts).Sum(),
            ridgeRows,
            y.Length
        );
        var forTrees = prognosis.MainEffects.CovariatesForTrees(rows.Covariates);
        var rough =
            isConfounded && ResidualRidge.ReliesOnSharing(sample)
                ? RoughLaws.Adjusted(sample, y, grid)
                : RoughLaws.Observed(sample, y, grid);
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
        var byImportance = prognosis.MainEffects.ByImportance(rows.Covariates, Gather.All(rows.Covariates.Length));
        var ridge =
            places.Length == 0
                ? null
                : ResidualRidge.Fit(sample.Take(places), values, Gather.Rows(forRidge, places), byImportance);
        return new ConditionalLaw(prognosis, forTrees, laws, ridge);

        ArmRows RowsOf(int arm, int[] places, float[] scores)
        {
            var own = sample.Take(places);
            var inputs = ForestScores(Gather.Rows(scores, places), treatment.Predict(own.Rows)[arm]);
            return new ArmRows(places, own with { Rows = own.Rows.Dense(forTrees) }, Gather.Rows(y, places), inputs);
        }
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
            var scores = ForestScores(prognoses[arm], propensity[arm]);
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

    private static float[][] ForestScores(float[] prognosis, double[] propensity) =>
        [prognosis, Array.ConvertAll(propensity, own => (float)own)];

    // The outcome on the grid's scale, which tames its tails, standardised.
    // It is rounded so that its units cannot flip a split.
    private static float[] PrognosticTarget(double[] y, OutcomeGrid grid)
    {
        var position = grid.HasDensity
            ? Array.ConvertAll(y, own => grid.Scale.ToUnit(Math.Clamp(own, grid.Scale.Low, grid.Scale.High)))
            : Array.ConvertAll(Ranks.Of(y), rank => (double)rank);
        var mean = position.Average();
        var squares = 0.0;
        foreach (var own in position)
            squares += (own - mean) * (own - mean);
        var spread = Math.Max(Math.Sqrt(squares / y.Length), 1e-9);
        return Array.ConvertAll(position, own => (float)(Math.Floor(1024 * (own - mean) / spread + 0.4713) / 1024));
    }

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
