using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Influence;

/// <summary>The life table of a time to an event, by arm. It adds up as the other sums do.</summary>
internal sealed class FollowUpSums(double[][] weights, double[][] rows, double[] beyondReach)
{
    private const int Exits = (int)Exit.Horizon + 1;

    public FollowUpSums(int arms, int steps)
        : this(Matrix.Zero(arms, Exits * steps), Matrix.Zero(arms, Exits * steps), new double[arms]) { }

    public int Arms => weights.Length;

    public int Steps => weights[0].Length / Exits;

    private double[][] Parts => [.. weights, .. rows, beyondReach];

    /// <summary>
    /// Adds in the order given, which fixes the rounding. Null if the outcome is no time to an event.
    /// </summary>
    public static FollowUpSums? Total(IEnumerable<FollowUpSums?> parts)
    {
        FollowUpSums? total = null;
        foreach (var part in parts.OfType<FollowUpSums>())
        {
            total ??= new FollowUpSums(part.Arms, part.Steps);
            foreach (var (mine, theirs) in total.Parts.Zip(part.Parts))
                VectorMath.AddScaled(mine, 1, theirs);
        }

        return total;
    }

    public static FollowUpSums Read(BinaryReader reader) =>
        new(reader.ReadMatrix(), reader.ReadMatrix(), reader.ReadArray<double>());

    public void Write(BinaryWriter writer)
    {
        writer.WriteMatrix(weights);
        writer.WriteMatrix(rows);
        writer.WriteArray(beyondReach);
    }

    /// <param name="row">One whose follow-up is not missing.</param>
    public void Add(RowInfluence row)
    {
        var (step, exit) = row.Block.Grid.Timeline!.Decode(row.Block.Y[row.Row]);
        weights[row.Arm][step * Exits + (int)exit] += row.Weight;
        rows[row.Arm][step * Exits + (int)exit]++;
        beyondReach[row.Arm] += row.Weight * row.InverseProbability * row.Block.Censored!.BeyondReach(row.Row);
    }

    /// <summary>The sampling weight of the arm's rows that leave so, in a step.</summary>
    public double Weight(int arm, int step, Exit exit) => weights[arm][step * Exits + (int)exit];

    /// <summary>The sampling weight of the arm's rows that leave in a step or later.</summary>
    public double WeightFrom(int arm, int step) => weights[arm].Skip(step * Exits).Sum();

    /// <summary>The number of the arm's rows that leave in a step or later.</summary>
    public double RowsFrom(int arm, int step) => rows[arm].Skip(step * Exits).Sum();

    /// <summary>The number of the arm's rows that leave so.</summary>
    public double Rows(int arm, Exit exit) => rows[arm].Where((_, entry) => entry % Exits == (int)exit).Sum();

    public double Censored(int arm) => Rows(arm, Exit.CensoredBefore) + Rows(arm, Exit.CensoredAfter);

    /// <summary>Over the arm's rows: w t / pi times their <see cref="CensoredBlock.BeyondReach"/>.</summary>
    public double BeyondReach(int arm) => beyondReach[arm];
}
