using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>
/// The propensity P(A = a | x) of every arm: known, or each arm against the rest and then normalised.
/// </summary>
internal sealed class TreatmentModel
{
    private const byte Version = 2;
    private readonly double[] _known;
    private readonly ProbabilityModel[] _models;

    private TreatmentModel(double[] known, ProbabilityModel[] models)
    {
        _known = known;
        _models = models;
    }

    public bool IsKnown => _known.Length > 0;

    /// <param name="known">For a trial, each arm's probability of assignment: [Arms].</param>
    public static TreatmentModel Fit(RowSet training, double[]? known, LearnerSettings settings, ulong seed)
    {
        if (known is not null)
        {
            if (known.Length != training.Arms || !known.All(probability => probability is > 0 and <= 1))
            {
                throw new ArgumentException(
                    "Known propensities need one probability above 0 for each arm.",
                    nameof(known)
                );
            }

            return new TreatmentModel([.. known], []);
        }

        // Of two arms, one model serves both.
        var arms = Enumerable.Range(0, training.Arms == 2 ? 1 : training.Arms);
        return OfArms([.. arms.Select(arm => FitArm(training, arm, settings, seed))]);
    }

    /// <summary>One arm against the rest.</summary>
    public static ProbabilityModel FitArm(RowSet training, int arm, LearnerSettings settings, ulong seed)
    {
        var inArm = Array.ConvertAll(training.Arm, own => own == arm ? (byte)1 : (byte)0);
        return ProbabilityModel.Fit(training, inArm, settings, RandomStream.Derive(seed, "treatment"));
    }

    public static TreatmentModel OfArms(ProbabilityModel[] models) => new([], models);

    public static TreatmentModel Read(BinaryReader reader)
    {
        reader.ExpectVersion(Version, "treatment model");
        return new TreatmentModel(reader.ReadArray<double>(), reader.ReadEach(ProbabilityModel.Read));
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Version);
        writer.WriteArray(_known);
        writer.WriteEach(_models, model => model.Write(writer));
    }

    /// <summary>The covariates, first those whose main effects move the first arm's propensity most.</summary>
    public IEnumerable<int> ByImportance(BinnedColumn[] columns) =>
        IsKnown ? [] : _models[0].MainEffects.ByImportance(columns, Gather.All(columns.Length));

    /// <summary>[arm][row], not clipped.</summary>
    public double[][] Predict(RowSet rows)
    {
        if (IsKnown)
            return Array.ConvertAll(_known, probability => Enumerable.Repeat(probability, rows.Count).ToArray());
        var propensity = Array.ConvertAll(_models, model => model.Predict(rows));
        if (rows.Arms == 2)
            return [propensity[0], Array.ConvertAll(propensity[0], first => 1 - first)];
        for (var row = 0; row < rows.Count; row++)
        {
            var total = 0.0;
            foreach (var arm in propensity)
                total += arm[row];
            foreach (var arm in propensity)
                arm[row] /= total;
        }

        return propensity;
    }
}
