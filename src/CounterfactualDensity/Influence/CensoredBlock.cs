using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Influence;

/// <summary>For a time to an event, the part of a <see cref="HeldOutBlock"/> that comes from its hazards.</summary>
internal sealed class CensoredBlock(OutcomeGrid grid, int capacity, CensoredLaw law)
{
    private readonly CensoredScore _score = new(grid);
    private readonly double[] _observed = new double[capacity * grid.Features];
    private readonly double[] _plain = new double[capacity * grid.Features];
    private readonly double[] _beyondReach = new double[capacity];

    /// <param name="mu">Receives the law: [(row * Arms + arm) * Features + feature].</param>
    public void Load(RowSet rows, double[] y, Span<double> mu)
    {
        mu.Clear();
        Array.Clear(_observed);
        Array.Clear(_plain);
        for (var arm = 0; arm < rows.Arms; arm++)
        {
            var events = law.Event.Predict(rows, arm);
            var competing = law.Competing.Predict(rows, arm);
            var inArm = Gather.Where(rows.Count, row => rows.Arm[row] == arm && !double.IsNaN(y[row]));
            for (var row = 0; row < rows.Count; row++)
            {
                SetHazards(row, isCorrected: true);
                _score.AddLaw(mu.Slice((row * rows.Arms + arm) * grid.Features, grid.Features));
            }

            var censoring = law.Censoring.Predict(rows.Take(inArm), arm);
            foreach (var (index, row) in inArm.Index())
            {
                SetHazards(row, isCorrected: true);
                censoring.Fill(index, isCorrected: false, _score.Censoring);
                _beyondReach[row] = _score.AddObserved(y[row], Of(_observed, row));
                SetHazards(row, isCorrected: false);
                _score.AddLaw(Of(_plain, row));
            }

            void SetHazards(int row, bool isCorrected)
            {
                events.Fill(row, isCorrected, _score.Event);
                competing.Fill(row, isCorrected, _score.Competing);
            }
        }
    }

    /// <summary>What stands for h(Y): [Features].</summary>
    public ReadOnlySpan<double> Observed(int row) => Of(_observed, row);

    /// <summary>The law in the row's own arm, without the ridge: [Features].</summary>
    public ReadOnlySpan<double> PlainLaw(int row) => Of(_plain, row);

    /// <summary>The row's chance of being event-free when its chance of being followed runs out.</summary>
    public double BeyondReach(int row) => _beyondReach[row];

    private Span<double> Of(double[] byRow, int row) => byRow.AsSpan(row * grid.Features, grid.Features);
}
