using System.Runtime.CompilerServices;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Influence;

/// <summary>A value that cuts a law in two, and the law's mean distance beyond it on each side.</summary>
/// <param name="Place">The slot that holds it, among the <see cref="OrderedSlots"/>.</param>
/// <param name="Below">E (Q - Y)+.</param>
/// <param name="Above">E (Y - Q)+.</param>
internal readonly record struct LawCut(int Place, double Value, double Below, double Above);

/// <summary>One row's fitted law under one arm, taken as even within each slot. It may be a signed measure.</summary>
internal sealed class RowLaw(OrderedSlots slots)
{
    private readonly double[] _masses = new double[slots.Count];

    // Over the slots before each place: their mass, and their mass times their middle.
    private readonly double[] _massBefore = new double[slots.Count + 1];
    private readonly double[] _momentBefore = new double[slots.Count + 1];

    // The running maximum of the distribution function, which is monotone where a signed measure's is not.
    private readonly double[] _reached = new double[slots.Count];
    private int _lastCut;

    /// <summary>By place.</summary>
    public ReadOnlySpan<double> Masses => _masses;

    /// <param name="mu">[Features].</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<double> mu)
    {
        slots.Masses(mu, _masses);
        var reached = 0.0;
        for (var place = 0; place < _masses.Length; place++)
        {
            _massBefore[place + 1] = _massBefore[place] + _masses[place];
            _momentBefore[place + 1] =
                _momentBefore[place] + _masses[place] * (slots.Low[place] + slots.High[place]) / 2;
            reached = _massBefore[place + 1] > reached ? _massBefore[place + 1] : reached;
            _reached[place] = reached;
        }
    }

    /// <summary>The least value at which the distribution function reaches a probability between 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LawCut Cut(double probability)
    {
        // Cuts are asked for in order, so the next is near the last.
        var place = _lastCut;
        while (place > 0 && _reached[place - 1] >= probability)
            place--;
        while (place < _reached.Length - 1 && _reached[place] < probability)
            place++;
        _lastCut = place;

        var inside = probability - _massBefore[place];
        var low = slots.Low[place];
        var value = low + (slots.High[place] - low) * (inside < _masses[place] ? inside / _masses[place] : 1);
        var below = value * _massBefore[place] - _momentBefore[place] + inside * (value - low) / 2;
        return new LawCut(place, value, below, below + _momentBefore[^1] - value);
    }
}
