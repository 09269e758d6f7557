using CounterfactualDensity.Influence;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Summaries;
using static System.FormattableString;

namespace CounterfactualDensity.Library;

/// <summary>The population and the sensitivity analysis that a caller's options ask for, checked.</summary>
internal sealed class ArrayQuestion
{
    private readonly double[] _odds;
    private readonly (double Low, double High)[] _intervals;

    /// <param name="labels">The treatment's values, rising.</param>
    /// <param name="arms">Each row's, as an index into them.</param>
    public ArrayQuestion(FitOptions options, int[] labels, byte[] arms)
    {
        _odds = [.. options.SensitivityOdds.Distinct()];
        _intervals = [.. options.SensitivityIntervals];
        if (PopulationFault(options, labels) is { } fault)
            throw new ArgumentException(fault, nameof(options));
        if (_odds.Length > 0 && SensitivityFault(options, labels) is { } refusal)
            throw new ArgumentException(refusal, nameof(options));

        var treated = options.TreatedArm is { } arm ? Array.IndexOf(labels, arm) : 1;
        Population = new Population(options.Population, treated, arms.AsSpan().Count((byte)treated));
    }

    public Population Population { get; }

    /// <summary>Null if no odds are stated.</summary>
    public SensitivityModel? Sensitivity(OutcomeGrid grid) =>
        _odds.Length == 0
            ? null
            : new SensitivityModel(
                grid,
                Population,
                _odds,
                Array.ConvertAll(_intervals, ends => OutcomeEvent.Between(grid, ends.Low, ends.High).Coefficients)
            );

    private static string? PopulationFault(FitOptions options, int[] labels) =>
        (options.Population, options.TreatedArm) switch
        {
            var (kind, _) when !Enum.IsDefined(kind) => "Population is none of the TargetPopulation values.",
            (TargetPopulation.Treated, null) when labels.Length > 2 =>
                "With more than two arms, TreatedArm must say whose people are the treated.",
            (TargetPopulation.Treated, { } arm) when !labels.Contains(arm) =>
                $"TreatedArm is no value of the treatment. Its values are {string.Join(", ", labels)}.",
            (not TargetPopulation.Treated, not null) => "TreatedArm applies only to the population Treated.",
            _ => null,
        };

    private string? SensitivityFault(FitOptions options, int[] labels)
    {
        if (_odds.Length > SensitivityModel.MostOdds || !_odds.All(SensitivityModel.Takes))
        {
            return Invariant($"SensitivityOdds takes at most {SensitivityModel.MostOdds} values, ")
                + Invariant($"each from 1 to {SensitivityModel.LargestOdds}.");
        }

        if (!_intervals.All(ends => ends.Low < ends.High))
            return "Each of SensitivityIntervals must go from a lower number to a higher one.";
        if (labels.Length > SensitivityModel.Arms)
            return "SensitivityOdds does not cover more than two arms.";
        return options.Population == TargetPopulation.Overlap
            ? "SensitivityOdds does not cover the population Overlap, which the propensity itself defines."
            : null;
    }
}
