using System.Runtime.CompilerServices;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Influence;

/// <summary>
/// What stands for h(Y) where follow-up may stop before Y is known (Robins and Rotnitzky 1992):
/// D h(Y) / G(U-) + sum over s of Q(s) (dN(s) - r(s) c(s)) / G(s). G is the chance of staying uncensored, with hazard
/// c, and Q(s) is the mean of h(Y) among those without any event by s. Its mean is that of h(Y) if the law is right, or
/// if G is, and its probabilities add up to one whatever they are. Set one row's hazards, and then ask.
/// </summary>
internal sealed class CensoredScore
{
    /// <inheritdoc cref="Redistribution.LeastUncensored"/>
    public const double LeastUncensored = Redistribution.LeastUncensored;

    private readonly OutcomeGrid _grid;
    private readonly Timeline _timeline;
    private readonly int _horizonSlot;
    private readonly StepFeatures[] _steps;

    public CensoredScore(OutcomeGrid grid)
    {
        _grid = grid;
        _timeline = grid.Timeline!;
        _horizonSlot = grid.SlotOf(_timeline.Horizon);
        _steps = Array.ConvertAll(_timeline.EventTimes, FeaturesOf);
        Event = new double[_timeline.Steps];
        Competing = new double[_timeline.Steps];
        Censoring = new double[_timeline.Steps];
    }

    /// <summary>The chance of the event in each step, for a row that gets there with no event.</summary>
    public double[] Event { get; }

    public double[] Competing { get; }

    /// <summary>The chance of being censored just before each step.</summary>
    public double[] Censoring { get; }

    /// <summary>mu += E h(Y) under these hazards: [Features].</summary>
    public void AddLaw(Span<double> mu) => Spread(1, default, mu);

    /// <summary>target += what stands for h(Y): [Features].</summary>
    /// <param name="y">As the timeline codes it.</param>
    /// <returns>
    /// The chance of being event-free when G comes to <see cref="LeastUncensored"/>, or 0 if it never does.
    /// </returns>
    public double AddObserved(double y, Span<double> target)
    {
        var followUp = _timeline.Decode(y);
        var beyondReach = ClipCensoring();

        // dM / G at each chance of censoring takes the place of the hazard there.
        var increments = Censoring.AsSpan(0, followUp.ChancesOfCensoring);
        var uncensored = 1.0;
        for (var step = 0; step < increments.Length; step++)
        {
            var hazard = increments[step];
            uncensored *= 1 - hazard;
            increments[step] = -hazard / uncensored;
        }

        if (followUp.IsCensored)
            increments[^1] += 1 / uncensored;
        else
            _grid.AddFeatures(_timeline.Seen(y), _grid.SlotOf(_timeline.Seen(y)), 1 / uncensored, target);
        Spread(0, increments, target);
        return beyondReach;
    }

    // It changes the hazards, and not G alone, so that the probabilities still add up.
    private double ClipCensoring()
    {
        var uncensored = 1.0;
        var eventFree = 1.0;
        for (var step = 0; step < Censoring.Length; step++)
        {
            if (uncensored * (1 - Censoring[step]) < LeastUncensored)
            {
                Censoring[step] = 1 - LeastUncensored / uncensored;
                Censoring.AsSpan(step + 1).Clear();
                return Math.Min(eventFree, 1);
            }

            uncensored *= 1 - Censoring[step];
            eventFree *= Math.Max(1 - Event[step] - Competing[step], 0);
        }

        return 0;
    }

    // Mass joins before each step, and the hazards carry it on to the events' times or to the horizon. That sums
    // Q(s) over all s in one sweep, and divides by no survival.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Spread(double eventFree, ReadOnlySpan<double> joining, Span<double> target)
    {
        var removed = 0.0;
        var value = 0.0;
        for (var step = 0; step < _steps.Length; step++)
        {
            if (step < joining.Length)
                eventFree += joining[step];
            var either = Event[step] + Competing[step];
            var atRisk = either > 1 ? eventFree / either : eventFree;
            var mass = atRisk * Event[step];
            var features = _steps[step];
            target[features.Feature] += mass * features.Level;
            target[features.Feature + 1] += mass * features.Slope;
            value += mass * features.Value;
            removed += atRisk * Competing[step];
            eventFree -= atRisk * either;
        }

        target[_grid.ValueFeature] += value;
        _grid.AddFeatures(_timeline.Horizon, _horizonSlot, eventFree + removed, target);
    }

    private StepFeatures FeaturesOf(double time)
    {
        var slot = _grid.SlotOf(time);
        var value = (time - _grid.Centre) / _grid.Spread;
        return slot < _grid.Cells
            ? new StepFeatures(
                OutcomeGrid.LevelFeature(slot),
                _grid.Level(slot),
                _grid.Slope(slot, _grid.Scale.ToUnit(time)),
                value
            )
            : new StepFeatures(_grid.AtomFeature(slot - _grid.Cells), 1, 0, value);
    }

    /// <summary>The few entries of h(y) that are not zero, for an event in one step.</summary>
    private readonly record struct StepFeatures(int Feature, double Level, double Slope, double Value);
}
