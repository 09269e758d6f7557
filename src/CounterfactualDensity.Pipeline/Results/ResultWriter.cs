using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Quantities;

namespace CounterfactualDensity.Pipeline.Results;

/// <summary>
/// Stores the parts of an <see cref="AnalysisResult"/> to the bit, for <see cref="ResultReader"/>. Rows repeat long
/// notes, so a text is written once and then named by its number.
/// </summary>
internal sealed class ResultWriter(BinaryWriter writer)
{
    private readonly Dictionary<string, int> _texts = [];

    public void Write(EstimateRow[] rows) => writer.WriteEach(rows, row =>
        {
            if (Estimands.Named(row.Estimand.Name) != row.Estimand)
                throw new InvalidOperationException($"The estimand {row.Estimand} is not listed in Estimands.All.");
            Texts(row.Arm, row.Reference, row.Estimand.Name, row.Model, row.Term);
            Optional(row.Estimate, row.Se, row.Lower, row.Upper, row.PValue);
            Optional(row.PAdjusted, row.PHolm, row.PBenjaminiHochberg, row.PlugIn);
            Verdict(row.Status, row.Note);
        });

    public void Write(DensityCurve[] curves) => writer.WriteEach(curves, curve =>
        {
            Texts(curve.Arm, curve.Reference, curve.Model);
            Arrays(curve.Y, curve.Density, curve.Lower, curve.Upper, curve.BandLower, curve.BandUpper);
            writer.WriteEach([.. curve.Differs], range =>
            {
                writer.Write(range.From);
                writer.Write(range.To);
                writer.Write(range.Higher);
            });
            writer.Write(curve.Rescaled);
        });

    public void Write(DistributionCurve[] curves) => writer.WriteEach(curves, curve =>
        {
            Texts(curve.Arm);
            Arrays(curve.Y, curve.Probability, curve.Lower, curve.Upper);
            Texts(curve.Note);
            writer.WriteEach([.. curve.Bounds], bounds =>
            {
                writer.Write(bounds.Odds);
                Arrays(bounds.Low, bounds.High, bounds.Lower, bounds.Upper);
            });
            Arrays(curve.BandLower, curve.BandUpper, curve.Unadjusted);
        });

    public void Write(NumbersAtRisk[] arms) => writer.WriteEach(arms, arm =>
        {
            Texts(arm.Arm);
            Arrays(arm.Times, arm.Rows);
            writer.Write(arm.RoundedTo);
        });

    public void Write(ModelResult[] models) => writer.WriteEach(models, model =>
        {
            Texts(model.Arm, model.Model);
            writer.Write(model.Chosen);
            Verdict(model.Status, model.Note);
            writer.WriteEach([.. model.Terms], term => Texts(term));
            Arrays(model.Coefficients, model.StandardErrors, model.PlugIn);
            writer.WriteMatrix(model.Covariance);
        });

    public void Write(DiagnosticRow[] rows) => writer.WriteEach(rows, row =>
        {
            Texts(row.Arm, row.Check, row.Term);
            Optional(row.Value, row.Threshold);
            Verdict(row.Status, row.Note);
        });

    public void Write(OverlapHistogram[] plots) => writer.WriteEach(plots, plot =>
        {
            Texts(plot.Arm);
            writer.WriteEach(plot.InArm, share => Optional(share));
            writer.WriteEach(plot.InOthers, share => Optional(share));
        });

    private void Verdict(ResultStatus status, string note)
    {
        writer.Write((byte)status);
        Texts(note);
    }

    private void Texts(params ReadOnlySpan<string> texts)
    {
        foreach (var text in texts)
        {
            var isNew = _texts.TryAdd(text, _texts.Count);
            writer.Write7BitEncodedInt(_texts[text]);
            if (isNew)
                writer.Write(text);
        }
    }

    private void Optional(params ReadOnlySpan<double?> values)
    {
        foreach (var value in values)
        {
            writer.Write(value.HasValue);
            if (value is { } number)
                writer.Write(number);
        }
    }

    private void Arrays(params ReadOnlySpan<double[]> arrays)
    {
        foreach (var values in arrays)
            writer.WriteArray(values);
    }
}
