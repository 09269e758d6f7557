using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>
/// An additive model for each arm, which the last covariate names. It finds effect modifiers that a tree would need
/// many rows for, and carries them into regions where an arm has none.
/// </summary>
internal sealed class ArmAdditive(AdditiveModel[] models)
{
    private const int FewestRows = 30;

    public static ArmAdditive Fit(Sample residuals, ColumnTerms[] terms)
    {
        var models = new AdditiveModel[residuals.Rows.Arms];
        for (var arm = 0; arm < models.Length; arm++)
        {
            var rows = Gather.Where(residuals.Count, row => residuals.Rows.Arm[row] == arm);
            models[arm] =
                rows.Length < FewestRows
                    ? new AdditiveModel(0, [])
                    : new AdditiveFit(residuals.Take(rows), terms, Loss.Squared).Run();
        }

        return new ArmAdditive(models);
    }

    public static ArmAdditive Read(BinaryReader reader) => new(reader.ReadEach(AdditiveModel.Read));

    public void Write(BinaryWriter writer) => writer.WriteEach(models, model => model.Write(writer));

    public void AddTo(float[] score, RowSet rows)
    {
        var codes = rows.Covariates[^1].Dense().Codes;
        for (var arm = 0; arm < models.Length; arm++)
        {
            if (!codes.Contains((byte)(arm + 1)))
                continue;
            var own = models[arm].Predict(rows);
            for (var row = 0; row < score.Length; row++)
                score[row] += codes[row] == arm + 1 ? own[row] : 0;
        }
    }
}
