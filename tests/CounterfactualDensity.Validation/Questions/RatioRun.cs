using CounterfactualDensity.Inference;
using CounterfactualDensity.Summaries;
using static CounterfactualDensity.Validation.Estimands.Replication;

namespace CounterfactualDensity.Validation.Questions;

/// <summary>Scores each population's ratios of arm 1 over arm 0, on the log scale.</summary>
internal sealed class RatioRun
{
    private readonly LatentDesign _design;
    private readonly (TargetPopulation Kind, Ratio Ratio, double Truth)[] _truths;

    public RatioRun(LatentDesign design)
    {
        _design = design;
        Ratio[] ratios = design.Outcome(1) == 1 ? [Mean("risk ratio"), Odds()] : [Mean("means"), Over(0.6), Over(2.4)];
        var populations = new TruePopulations(design);
        _truths =
        [
            .. from kind in (TargetPopulation[])
                [TargetPopulation.All, TargetPopulation.Treated, TargetPopulation.Overlap]
            let laws = populations.Laws(kind)
            from ratio in ratios
            select (kind, ratio, ratio.OfLaw(laws[1]) / ratio.OfLaw(laws[0])),
        ];
    }

    public IEnumerable<Mark> Replicate(long seed)
    {
        var folds = new FittedFolds(_design.Draw(seed), seed);
        foreach (var population in _truths.GroupBy(truth => truth.Kind))
        {
            var fit = folds.Pass(folds.PopulationOf(population.Key)).Fit;
            var name = TruePopulations.NameOf(population.Key);
            foreach (var (_, ratio, truth) in population)
            {
                var row = $"`{_design.Name}`, {ratio.Name}";
                yield return Mark.Stated(row, $"True, {name}", truth);
                yield return Mark.Of(row, name, Logarithm(ratio.Estimate(fit).Estimate), Math.Log(truth));
            }
        }
    }

    private static Estimate Logarithm(Estimate ratio) =>
        ratio with
        {
            Value = Math.Log(ratio.Value),
            StandardError = ratio.StandardError / ratio.Value,
            Lower = Math.Log(ratio.Lower),
            Upper = Math.Log(ratio.Upper),
        };

    private static Ratio Odds() =>
        new("odds ratio", law => 1 / law.AtMost(0) - 1, fit => Ratios.OfOdds(fit, 1, 0, Level));

    private Ratio Mean(string name) =>
        new(name, law => law.MeanOf(_design.Outcome), fit => Ratios.OfMeans(fit, 1, 0, Level));

    private Ratio Over(double latent)
    {
        var limit = _design.Outcome(latent);
        return new Ratio(
            $"probability over {limit:N0}",
            law => 1 - law.AtMost(latent),
            fit =>
                Ratios.OfProbabilities(fit, 1, 0, OutcomeEvent.Between(fit.Grid, limit, double.PositiveInfinity), Level)
        );
    }

    /// <param name="OfLaw">The true quantity under one arm.</param>
    private sealed record Ratio(string Name, Func<LatentLaw, double> OfLaw, Func<CrossFit, Summary> Estimate);
}
