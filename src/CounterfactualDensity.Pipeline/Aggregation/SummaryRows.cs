using CounterfactualDensity.Inference;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Splines;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>The estimates that need no model, for each arm and against the reference.</summary>
internal sealed class SummaryRows(AnalysisPlan analysis, CrossFit fit, RowWriter rows)
{
    public ArmLaws Laws { get; } =
        new(fit, analysis.Design.Study, analysis.Outcome.Spec, analysis.Arms, analysis.Design.Reference)
        {
            Limits = analysis.Outcome.Outcome.Limits,
            IsNeverNegative = analysis.Outcome.Outcome.IsNeverNegative,
        };

    private OutcomeGrid Grid => fit.Grid;

    /// <summary>Term by term: the arms' rows, and then those of each contrast between them.</summary>
    public void Add(ArmEstimand quantity)
    {
        var ofArms = quantity.Terms(Laws).ToList();
        var contrasts = Estimands
            .ContrastsOf(quantity)
            .SelectMany(contrast => contrast.Terms(Laws).Select(term => (Contrast: contrast, Term: term)))
            .ToLookup(pair => pair.Term.Text);
        foreach (var text in ofArms.Select(term => term.Text).Union(contrasts.Select(same => same.Key)))
        {
            var own = ofArms.Find(term => term.Text == text);
            if (own is not null)
                AddArms(quantity, own);

            foreach (var (contrast, term) in contrasts[text])
                AddContrasts(contrast, term);
        }
    }

    public DistributionCurve[] Distributions()
    {
        double[] values =
        [
            .. CurvePoints.Even(Grid.HasDensity ? 101 : 0).Select(Grid.Scale.FromUnit).Union(Grid.Atoms).Order(),
        ];
        return
        [
            .. analysis.Arms.Select(arm =>
            {
                var curve = Laws.Distribution(arm).Curve(values, Laws.Level);
                return new DistributionCurve(
                    analysis.Design.Data.Arms[arm],
                    values,
                    Array.ConvertAll(curve, point => point.Value),
                    Array.ConvertAll(curve, point => point.Lower),
                    Array.ConvertAll(curve, point => point.Upper)
                );
            }),
        ];
    }

    private void AddArms(ArmEstimand quantity, EstimandTerm term)
    {
        foreach (var arm in analysis.Arms.Where(term.Applies))
            rows.Add(new RowName(arm, quantity, term.Text), term.Estimate(arm));
    }

    private void AddContrasts(ContrastEstimand contrast, EstimandTerm term)
    {
        foreach (var arm in analysis.Contrasts.Where(term.Applies))
            rows.Add(rows.Against(arm, contrast, term.Text), term.Estimate(arm));
    }
}
