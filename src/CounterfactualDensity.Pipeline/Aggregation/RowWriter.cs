using CounterfactualDensity.Inference;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>
/// Collects the estimate rows of one analysis. Every number passes through here, so every one gets the cautions of
/// its arms' diagnostics, and none that is not finite is reported as a result.
/// </summary>
internal sealed class RowWriter(StudyDesign design, IReadOnlyList<ArmCaution> cautions)
{
    private readonly List<EstimateRow> _rows = [];

    public IReadOnlyList<EstimateRow> Rows => _rows;

    public static double? Finite(double value) => double.IsFinite(value) ? value : null;

    public static string Join(IEnumerable<string?> texts) => string.Join(' ', texts.OfType<string>().Distinct());

    /// <summary>A comparison of an arm with the reference.</summary>
    public RowName Against(int arm, Estimand estimand, string term = "") =>
        new(arm, estimand, term, Reference: design.Reference);

    /// <summary>The rows since the last call.</summary>
    public EstimateRow[] Take()
    {
        EstimateRow[] taken = [.. _rows];
        _rows.Clear();
        return taken;
    }

    /// <summary>Rows that passed through another writer of the same analysis.</summary>
    public void Append(params IEnumerable<EstimateRow> written) => _rows.AddRange(written);

    public void Add(RowName name, Summary summary) => Add(name, summary.Estimate, summary.PlugIn);

    public void Add(RowName name, Estimate estimate, double plugIn = double.NaN)
    {
        if (!double.IsFinite(estimate.Value) && !double.IsFinite(estimate.PValue))
        {
            var status = name.Estimand.MayBeUndefined ? ResultStatus.Caution : ResultStatus.Failed;
            Withhold(name, status, estimate.Caution ?? "It could not be computed from these data.");
            return;
        }

        var note = Join(
            cautions
                .Where(caution => caution.Arm is null || caution.Arm == name.Arm || caution.Arm == name.Reference)
                .Select(caution => caution.Text)
                .Prepend(estimate.Caution)
        );
        _rows.Add(
            Row(name) with
            {
                Estimate = Finite(estimate.Value),
                Se = Finite(estimate.StandardError),
                Lower = Finite(estimate.Lower),
                Upper = Finite(estimate.Upper),
                // Only a comparison has a null hypothesis worth testing.
                PValue = name.Reference is null ? null : Finite(estimate.PValue),
                PlugIn = Finite(plugIn),
                Status = note.Length > 0 ? ResultStatus.Caution : ResultStatus.Ok,
                Note = note,
            }
        );
    }

    /// <summary>A row without numbers, and the reason.</summary>
    public void Withhold(RowName name, ResultStatus status, string reason) =>
        _rows.Add(Row(name) with { Status = status, Note = reason });

    /// <summary>The headline rows of each arm and comparison that is not among <paramref name="estimated"/>.</summary>
    public void WithholdArms(IReadOnlyList<int> estimated, ResultStatus status, string reason)
    {
        var arms = Enumerable.Range(0, design.Data.Arms.Length).ToArray();
        foreach (var arm in arms.Except(estimated))
            Withhold(new RowName(arm, Estimands.Mean), status, reason);
        foreach (
            var arm in arms.Where(arm =>
                arm != design.Reference && !(estimated.Contains(arm) && estimated.Contains(design.Reference))
            )
        )
        {
            Withhold(Against(arm, Estimands.MeanDifference), status, reason);
            Withhold(Against(arm, Estimands.EqualityTest), status, reason);
            foreach (var distance in design.Study.Distances)
                Withhold(Against(arm, Estimands.Distance, distance.Name), status, reason);
        }
    }

    private EstimateRow Row(RowName name) =>
        new(
            design.Data.Arms[name.Arm],
            name.Reference is { } reference ? design.Data.Arms[reference] : "",
            name.Estimand,
            name.Model,
            name.Term
        );
}

/// <param name="Reference">Null for an arm's own quantity.</param>
internal sealed record RowName(int Arm, Estimand Estimand, string Term = "", string Model = "", int? Reference = null);
