using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Learners;

/// <summary>The part of an <see cref="OutcomeModel"/> that is fitted without the treatment model.</summary>
/// <param name="Observed">Null if no training row lacks the outcome.</param>
internal sealed record OutcomeStart(ProbabilityModel? Observed, Prognosis Prognosis)
{
    public static OutcomeStart Read(BinaryReader reader) =>
        new(reader.ReadBoolean() ? ProbabilityModel.Read(reader) : null, Prognosis.Read(reader));

    public void Write(BinaryWriter writer)
    {
        writer.Write(Observed is not null);
        Observed?.Write(writer);
        Prognosis.Write(writer);
    }
}

/// <summary>Fits an <see cref="OutcomeModel"/>, in stages that may run in different processes.</summary>
internal sealed class OutcomeFit
{
    private readonly RowSet _training;
    private readonly byte[] _isObserved;
    private readonly double[] _shares;
    private readonly RowSet _observedRows;
    private readonly double[] _y;
    private readonly OutcomeGrid _grid;
    private readonly LearnerSettings _settings;
    private readonly ulong _seed;

    /// <param name="y">NaN is missing.</param>
    public OutcomeFit(RowSet training, double[] y, OutcomeGrid grid, LearnerSettings settings, ulong seed)
    {
        var present = Gather.Where(y.Length, row => !double.IsNaN(y[row]));
        _training = training;
        _isObserved = Array.ConvertAll(y, own => double.IsNaN(own) ? (byte)0 : (byte)1);
        _shares = SharesOf(training, present);
        _grid = grid;
        _settings = settings;
        _seed = seed;

        // With nothing observed, any law will do: the held-out rows correct it.
        _observedRows = present.Length > 0 ? training.Take(present) : Placeholder(training);
        _y = present.Length > 0 ? Gather.Rows(y, present) : [grid.Centre];
    }

    public OutcomeStart Start(bool isPropensityKnown)
    {
        var observed = FitObserved();
        var isConfounded = !isPropensityKnown || observed is not null;
        return new OutcomeStart(observed, Prognosis.Fit(_observedRows, _y, _grid, isConfounded, _settings, _seed));
    }

    public OutcomeModel Finish(OutcomeStart start, TreatmentModel treatment) =>
        new(
            _shares,
            start.Observed,
            ConditionalLaw.Fit(_observedRows, _y, _grid, start.Prognosis, treatment, _seed),
            null
        );

    /// <summary>The whole model of a time to an event, none of which needs the treatment model.</summary>
    public OutcomeModel OfEvent() =>
        new(_shares, FitObserved(), null, CensoredLaw.Fit(_observedRows, _y, _grid.Timeline!, _settings, _seed));

    private static double[] SharesOf(RowSet rows, int[] present)
    {
        var weights = TrainingWeights.Of(rows);
        var shares = new double[rows.Arms];
        foreach (var row in present)
            shares[rows.Arm[row]] += weights[row];
        return [.. shares.Select((weight, arm) => Math.Max(weight / Math.Max(rows.Count, 1), Least(arm)))];

        // An arm that lies in a cluster or two may have most of its rows in the held-out one.
        double Least(int arm)
        {
            if (rows.Cluster is not { } cluster)
                return 1.0 / (rows.Count + 1);
            var own = present.Where(row => rows.Arm[row] == arm).Select(row => cluster[row]).Distinct();
            return own.Skip(2).Any() ? 0 : 1.0 / (cluster.Distinct().Count() + 1);
        }
    }

    private static RowSet Placeholder(RowSet like) =>
        new(
            Array.ConvertAll(like.Covariates, column => BinnedColumn.Of<int>([ColumnBins.Missing], column.Bins)),
            [0],
            like.Arms,
            null,
            null
        );

    private ProbabilityModel? FitObserved() =>
        _isObserved.Contains((byte)0)
            ? ProbabilityModel.Fit(
                _training.WithArmAsCovariate(),
                _isObserved,
                _settings,
                RandomStream.Derive(_seed, "observed"),
                byArm: true
            )
            : null;
}
