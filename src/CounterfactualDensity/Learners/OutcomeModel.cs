using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Learners;

/// <summary>What one fold knows of one outcome: its law in each arm, and the chance that it is observed.</summary>
internal sealed class OutcomeModel
{
    private const byte Version = 1;
    private const int FewestRowsForScore = 30;
    private const int FewestRowsForOwnLaw = 3;
    private const int MostForestRows = 1 << 17;

    private readonly ProbabilityModel? _observed;
    private readonly InnerCrossFit _score;
    private readonly ArmLaw[] _laws;

    private OutcomeModel(ProbabilityModel? observed, InnerCrossFit score, ArmLaw[] laws)
    {
        _observed = observed;
        _score = score;
        _laws = laws;
    }

    /// <summary>What predicting adds to the model's size in memory. It is many times the stored size.</summary>
    public long TableBytes => _laws.Sum(law => law.TableBytes);

    /// <param name="y">NaN is missing.</param>
    public static OutcomeModel Fit(
        RowSet training,
        double[] y,
        OutcomeGrid grid,
        TreatmentModel treatment,
        LearnerSettings settings,
        ulong seed
    )
    {
        var present = Gather.Where(y.Length, row => !double.IsNaN(y[row]));
        var observed =
            present.Length == y.Length
                ? null
                : ProbabilityModel.Fit(
                    training.WithArmAsCovariate(),
                    Array.ConvertAll(y, own => double.IsNaN(own) ? (byte)0 : (byte)1),
                    settings,
                    RandomStream.Derive(seed, "observed")
                );

        // With nothing observed, any law will do: the held-out rows correct it.
        (training, y) =
            present.Length > 0
                ? (training.Take(present), Gather.Rows(y, present))
                : (Placeholder(training), [grid.Centre]);
        var sample = Sample.Of(training, ScoreTarget(y, grid));
        var (score, scored, parts) =
            y.Length >= FewestRowsForScore
                ? InnerCrossFit.Fit(
                    sample with
                    {
                        Rows = sample.Rows.WithArmAsCovariate(),
                    },
                    training.Arm,
                    3,
                    Loss.Squared,
                    settings,
                    RandomStream.Derive(seed, "score")
                )
                : (InnerCrossFit.None, Gather.All(y.Length), InnerCrossFit.None.Predict(training));
        var outcomeScore = parts.Sum();

        var laws = new ArmLaw[training.Arms];
        for (var arm = 0; arm < laws.Length; arm++)
        {
            // An arm that these rows hardly show borrows the law of all arms together.
            var places = Gather.Where(scored.Length, place => training.Arm[scored[place]] == arm);
            if (places.Length < FewestRowsForOwnLaw)
                places = Gather.All(scored.Length);
            if (places.Length > MostForestRows)
                places = places[..MostForestRows];
            var rows = Gather.Rows(scored, places);
            var own = sample.Take(rows);
            var scores = Scores(Gather.Rows(outcomeScore, places), treatment.Predict(own.Rows)[arm]);
            laws[arm] = ArmLaw.Fit(own, Gather.Rows(y, rows), scores, grid, RandomStream.Derive(seed, "forest"));
        }

        return new OutcomeModel(observed, score, laws);
    }

    public static OutcomeModel Read(BinaryReader reader)
    {
        reader.ExpectVersion(Version, "outcome model");
        return new OutcomeModel(
            reader.ReadBoolean() ? ProbabilityModel.Read(reader) : null,
            InnerCrossFit.Read(reader),
            reader.ReadEach(ArmLaw.Read)
        );
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Version);
        writer.Write(_observed is not null);
        _observed?.Write(writer);
        _score.Write(writer);
        writer.WriteEach(_laws, law => law.Write(writer));
    }

    /// <summary>P(Y observed | x, A = arm) for each row, or null if no training row lacked it.</summary>
    public double[]? Observed(RowSet rows, int arm) => _observed?.Predict(rows.WithArmAsCovariate(arm));

    /// <summary>Writes mu to <paramref name="mu"/>[(row * Arms + arm) * Features + feature].</summary>
    /// <param name="propensity">From the treatment model that the fit was given: [arm][row].</param>
    /// <param name="scratch">Reused between calls; it may start empty.</param>
    public void Predict(RowSet rows, double[][] propensity, OutcomeGrid grid, Span<double> mu, ref int[] scratch)
    {
        var covariates = ForestColumn.Of(rows);
        for (var arm = 0; arm < _laws.Length; arm++)
        {
            var scores = Scores(_score.Predict(rows.WithArmAsCovariate(arm)).Sum(), propensity[arm]);
            _laws[arm]
                .Predict(
                    covariates,
                    scores,
                    grid,
                    mu[(arm * grid.Features)..],
                    _laws.Length * grid.Features,
                    ref scratch
                );
        }
    }

    private static float[][] Scores(float[] outcome, double[] propensity) =>
        [outcome, Array.ConvertAll(propensity, own => (float)own)];

    private static RowSet Placeholder(RowSet like) =>
        new(
            Array.ConvertAll(like.Covariates, column => column with { Codes = [ColumnBins.Missing] }),
            [0],
            like.Arms,
            null,
            null
        );

    // The outcome on the grid's scale, which tames its tails, standardised, and rounded so that its units cannot flip a split.
    private static float[] ScoreTarget(double[] y, OutcomeGrid grid)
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
}
