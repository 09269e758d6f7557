using CounterfactualDensity.Distances;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Models;
using CounterfactualDensity.Projection;
using CounterfactualDensity.Selection;
using static CounterfactualDensity.Validation.Estimands.Replication;

namespace CounterfactualDensity.Validation.Estimands;

/// <summary>A model's intervals describe the projection of the true density onto it, so that is their truth.</summary>
internal static class ModelEstimands
{
    /// <summary>Ends the name of a row about a fitted curve, as against its coefficients.</summary>
    public const string Curve = " curve";

    private static readonly double[] CurvePoints = [.. Enumerable.Range(0, 10).Select(step => (step + 0.5) / 10)];
    private static readonly double[] BandPoints = [.. Enumerable.Range(0, 101).Select(step => step / 100.0)];

    public static IEnumerable<Verdict> Projections(Replication study) =>
        from family in Enum.GetValues<ModelFamily>()
        from distance in Enum.GetValues<DistanceKind>()
        from arm in Arms
        from verdict in Projection(
            study,
            arm,
            new ModelSpec(family, BasisKind.Cosine, KnownDistances.Of(distance), family == ModelFamily.Mixture ? 2 : 4)
        )
        select verdict;

    public static IEnumerable<Verdict> Bands(Replication study)
    {
        var candidates = Array.ConvertAll(Arms, arm =>
            Enumerable
                .Range(1, 15)
                .Select(size =>
                    Candidate.Fit(
                        study.Fit,
                        null,
                        arm,
                        new ModelSpec(ModelFamily.Series, BasisKind.Cosine, KnownDistances.L2, size),
                        KnownDistances.L2
                    )
                )
                .ToArray()
        );
        return Bands(study, "4 terms", arm => [candidates[arm][3]])
            .Concat(Bands(study, "chosen size", arm => candidates[arm]));
    }

    private static IEnumerable<Verdict> Projection(Replication study, int arm, ModelSpec model)
    {
        // A lone candidate needs no held-out risk, which would cost a refit for each fold.
        var fitted = Choose(
            study,
            arm,
            [new CandidateFit(model, ProjectionFit.Of(ArmDensity.Of(study.Fit, arm), model), [], HeldOutRisk.Unknown)]
        );
        var terms = DensityFamily.Terms(model);
        var truth = study.Truths[arm].Projection(model);
        var trueCurve = study.Truths[arm].Curve(model, CurvePoints);
        var failed = fitted.Failure is null
            ? null
            : new Estimate(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN, fitted.Failure);
        for (var term = 0; term < terms.Length; term++)
        {
            yield return Verdict.Of(
                model.Name(),
                $"arm {arm} term {terms[term]}",
                failed ?? fitted.Candidates[0].Coefficients[term],
                truth.Coefficients[term]
            );
        }

        var band = failed is null
            ? Summaries.Bands.Of(study.Fit, fitted.DensityAt(CurvePoints), Level, fitted.Resolution)
            : null;
        foreach (var (point, u) in CurvePoints.Index())
        {
            var estimate = failed
                ?? new Estimate(
                    band!.Value[point],
                    (band.Upper[point] - band.Value[point]) / study.Fit.Student(arm).CriticalValue(Level),
                    band.Lower[point],
                    band.Upper[point],
                    double.NaN,
                    fitted.Caution
                );
            yield return Verdict.Of(model.Name() + Curve, $"arm {arm} at {u}", estimate, trueCurve[point]);
        }
    }

    private static IEnumerable<Verdict> Bands(Replication study, string label, Func<int, CandidateFit[]> candidates)
    {
        var models = Array.ConvertAll(Arms, arm => Choose(study, arm, candidates(arm)));
        var curves = Array.ConvertAll(models, model => model.DensityAt(BandPoints));
        var truths = Array.ConvertAll(Arms, arm =>
            study.Truths[arm].Curve(models[arm].Candidates.Single(candidate => candidate.Chosen).Model, BandPoints)
        );
        foreach (var arm in Arms)
            yield return new Verdict(
                $"density, {label}",
                $"arm {arm}",
                Holds(curves[arm], truths[arm], models[arm].Resolution),
                models[arm].Caution is not null
            );
        var holds = Holds(
            [.. curves[1].Zip(curves[0], (treated, control) => treated - control)],
            [.. truths[1].Zip(truths[0], (treated, control) => treated - control)],
            double.Hypot(models[1].Resolution, models[0].Resolution)
        );
        yield return new Verdict($"difference, {label}", "", holds, models.Any(model => model.Caution is not null));

        bool Holds(Linearised[] curve, double[] truth, double resolution)
        {
            var band = Summaries.Bands.Of(study.Fit, curve, Level, resolution, models[0].HadAlternatives);
            return truth
                .Index()
                .All(point => band.BandLower[point.Index] <= point.Item && point.Item <= band.BandUpper[point.Index]);
        }
    }

    private static ArmModel Choose(Replication study, int arm, CandidateFit[] candidates) =>
        ModelChoice.Choose(study.Fit, null, arm, candidates, SelectionSettings.Default, Level);
}
