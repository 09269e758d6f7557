using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Summaries;
using CounterfactualDensity.Validation.Stress;
using static CounterfactualDensity.Validation.Estimands.Replication;

namespace CounterfactualDensity.Validation.Questions;

/// <summary>Scores the effect on the treated with <see cref="Population.LeastChance"/>, and without it.</summary>
internal sealed class FewTreatedRun(LatentDesign design)
{
    private const TargetPopulation Kind = TargetPopulation.Treated;
    private const double Rare = 0.02;

    private readonly LatentLaw[] _laws = new TruePopulations(design).Laws(Kind);

    private double Truth => _laws[1].Mean - _laws[0].Mean;

    public IEnumerable<Mark> Replicate(long seed)
    {
        var drawn = design.Draw(seed);
        var folds = new FittedFolds(drawn, seed);
        return
        [
            .. Marks("bounded", folds, folds.PopulationOf(Kind)),
            .. Marks("not bounded", folds, new Population(Kind, TruePopulations.Treated)),
            .. Errors($"`{design.Name}`, plain method", new PlainAipw(drawn).MeanDifference(Kind, 1)),
        ];
    }

    private IEnumerable<Mark> Marks(string name, FittedFolds folds, Population population)
    {
        var row = $"`{design.Name}`, {name}";
        var fitted = folds.Pass(population);
        var checks = folds.Checks(fitted);
        var estimate = Checks.Judge(Means.Difference(fitted.Fit, 1, 0, Level).Estimate, checks, 1, 0);
        var misses = !new Finding("", estimate, Truth).Covers;

        // Only the few others who are like the treated could have an outcome in this tail.
        var tail = OutcomeEvent.Between(folds.Grid, _laws[0].Quantile(1 - Rare), double.PositiveInfinity);
        var risk = Checks.Judge(Probabilities.Of(fitted.Fit, 0, tail, Level).Estimate, checks, 0);
        var holdsRisk = new Finding("", risk, Rare).Covers;
        return
        [
            .. Errors(row, estimate),
            Mark.Whether(row, "`ok`", estimate.Caution is null),
            Mark.Whether(row, "`ok` and misses", estimate.Caution is null && misses),
            Mark.Whether(row, "A 2% risk: covers", holdsRisk, Mark.Target),
            Mark.Whether(row, "That is `ok` and misses", risk.Caution is null && !holdsRisk),
        ];
    }

    private Mark[] Errors(string row, Estimate estimate) =>
        [
            new(row, new Finding("Root mean square error", estimate, Truth), all =>
                $"{Math.Sqrt(all.Average(own => Math.Pow(own.Estimate.Value - own.Truth, 2))):0.000}"
            ),
            Mark.Stated(row, "Mean error", estimate.Value - Truth, "0.000"),
            Mark.Of(row, "Bias; covers", estimate, Truth),
        ];
}
