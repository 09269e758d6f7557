using CounterfactualDensity.Influence;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Sensitivity;
using CounterfactualDensity.Summaries;
using CounterfactualDensity.Validation.Stress;
using MathNet.Numerics.Statistics;
using static CounterfactualDensity.Validation.Estimands.Replication;

namespace CounterfactualDensity.Validation.Questions;

/// <summary>
/// Scores the bounds on differences at a hidden confounder's own strength. The true sharp bounds use no formula: they
/// are the differences in potential outcomes under that confounder and under its mirror image.
/// </summary>
internal sealed class BoundRun
{
    public const string LowBound = "Low bound: bias";
    public const string HighBound = "High bound: bias";
    public const string Holds = "Interval holds truth";
    public const string OrdinaryHolds = "At odds 1";

    private const double Target = 95;
    private const double Limit = 2;
    private static readonly Comparison Difference = new(1, 0);
    private static readonly TargetPopulation[] Kinds = [TargetPopulation.All, TargetPopulation.Treated];

    private static readonly Quantity[] Quantities =
    [
        new("mean", outcomes => outcomes.Average(), (bounds, odds, side) => bounds.Mean(Difference, odds, side)),
        Quantile(0.1),
        Quantile(0.5),
        Quantile(0.9),
        new(
            $"probability over {Limit}",
            outcomes => outcomes.Average(y => y > Limit ? 1.0 : 0),
            (bounds, odds, side) => bounds.Probability(Difference, Over(bounds.Model.Grid), odds, side)
        ),
    ];

    private readonly LatentDesign _design;
    private readonly double _odds;

    // [population][quantity].
    private readonly double[][] _low;
    private readonly double[][] _high;

    /// <param name="people">How many are drawn to find the truth.</param>
    public BoundRun(LatentDesign design, int people = 1_000_000)
    {
        var hidden = design.Hidden ?? throw new ArgumentException("It has no hidden confounder.", nameof(design));
        _design = design;
        _odds = hidden.Odds;
        _low = Truths(design with { IsSurvey = false }, people);
        _high = Truths(design with { IsSurvey = false, Hidden = hidden with { Direction = -1 } }, people);
    }

    public IEnumerable<Mark> Replicate(long seed)
    {
        var folds = new FittedFolds(_design.Draw(seed), seed);
        foreach (var (place, kind) in Kinds.Index())
        {
            var population = folds.PopulationOf(kind);
            var model = new SensitivityModel(folds.Grid, population, [1, _odds], [Over(folds.Grid).Coefficients]);
            var fitted = folds.Pass(population, model);
            var bounds = new SensitivityBounds(fitted.Fit, model, fitted.Bounds, Level);
            foreach (var (index, quantity) in Quantities.Index())
            {
                var row = $"`{_design.Name}`, {TruePopulations.NameOf(kind)}, {quantity.Name}";
                var truth = _low[place][index];
                var mirrored = _high[place][index];
                var low = quantity.Bound(bounds, _odds, Side.Low);
                var high = quantity.Bound(bounds, _odds, Side.High);
                var ordinary = quantity.Bound(bounds, 1, Side.Low);
                yield return Mark.Stated(row, "Truth, the sharp low", truth);
                yield return Mark.Stated(row, "Sharp high", mirrored);
                yield return Mark.Whether(row, Holds, low.Lower <= truth && truth <= high.Upper, Target);
                yield return Mark.Whether(
                    row,
                    "Holds sharp high",
                    low.Lower <= mirrored && mirrored <= high.Upper,
                    Target
                );
                yield return Mark.Whether(row, "Point bounds hold truth", low.Value <= truth && truth <= high.Value);
                yield return Mark.Whether(row, OrdinaryHolds, ordinary.Lower <= truth && truth <= ordinary.Upper);
                yield return new Mark(row, new Finding(LowBound, low, truth), all => $"{Mark.Bias(all):0.00}");
                yield return new Mark(row, new Finding(HighBound, high, mirrored), all => $"{Mark.Bias(all):0.00}");
            }
        }
    }

    private static double[][] Truths(LatentDesign design, int count)
    {
        var people = design.People(new RandomStream(0, "population")).Take(count);
        var drawn = people.Select(person => (person.Arm, Y0: person.Outcomes[0], Y1: person.Outcomes[1])).ToArray();
        return Array.ConvertAll(Kinds, kind =>
        {
            var members = Array.FindAll(drawn, own =>
                kind == TargetPopulation.All || own.Arm == TruePopulations.Treated
            );
            var treated = Array.ConvertAll(members, own => own.Y1);
            var control = Array.ConvertAll(members, own => own.Y0);
            return Array.ConvertAll(Quantities, quantity => quantity.Of(treated) - quantity.Of(control));
        });
    }

    private static OutcomeEvent Over(Outcomes.OutcomeGrid grid) =>
        OutcomeEvent.Between(grid, Limit, double.PositiveInfinity);

    private static Quantity Quantile(double probability) =>
        new(
            $"quantile {probability}",
            outcomes => outcomes.Quantile(probability),
            (bounds, odds, side) => bounds.Quantile(Difference, probability, odds, side)
        );

    /// <param name="Of">Its value among some potential outcomes.</param>
    private sealed record Quantity(
        string Name,
        Func<double[], double> Of,
        Func<SensitivityBounds, double, Side, Estimate> Bound
    );
}
