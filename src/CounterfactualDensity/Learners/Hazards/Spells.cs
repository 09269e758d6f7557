using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>Rows at risk of one kind of exit, each for its first few steps.</summary>
/// <param name="Sample">With the arm as its last covariate. Its target is 1 where a spell ends in that exit.</param>
/// <param name="Lengths">The steps of each row's spell.</param>
internal sealed record Spells(Sample Sample, int[] Lengths, int Steps)
{
    public int Exits => Sample.Target.AsSpan().Count(1);

    /// <summary>Whether censoring cut each spell short. Null counts as none.</summary>
    public bool[]? IsCut { get; init; }

    public Spells Take(int[] rows) =>
        new(Sample.Take(rows), Gather.Rows(Lengths, rows), Steps)
        {
            IsCut = IsCut is null ? null : Gather.Rows(IsCut, rows),
        };

    /// <summary>The rows that reach some steps, with their spells cut down to those.</summary>
    /// <param name="keepsCut">Whether rows that were censored earlier stay, with no steps.</param>
    public (int[] Rows, Spells Within) During(Range steps, bool keepsCut = false)
    {
        var (start, count) = steps.GetOffsetAndLength(Steps);
        var rows = Gather.Where(Lengths.Length, row => Lengths[row] > start || (keepsCut && IsCut?[row] == true));
        var sample = Sample.Take(rows);
        var lengths = new int[rows.Length];
        for (var index = 0; index < rows.Length; index++)
        {
            lengths[index] = Math.Clamp(Lengths[rows[index]] - start, 0, count);
            if (Lengths[rows[index]] > start + count)
                sample.Target[index] = 0;
        }

        return (rows, new Spells(sample, lengths, count));
    }

    /// <summary>
    /// Each arm's chance of the exit in each step, at a score of zero (Breslow 1972): [arm][step]. With no scores it is
    /// the hazard of Kaplan and Meier.
    /// </summary>
    public double[][] Baseline(float[] score)
    {
        var exits = Matrix.Zero(Sample.Rows.Arms, Steps);
        var leaving = Matrix.Zero(Sample.Rows.Arms, Steps);
        for (var row = 0; row < Lengths.Length; row++)
        {
            if (Lengths[row] == 0)
                continue;
            var arm = Sample.Rows.Arm[row];
            exits[arm][Lengths[row] - 1] += Sample.Weight[row] * Sample.Target[row];
            leaving[arm][Lengths[row] - 1] += Sample.Weight[row] * Losses.Ratio(score[row]);
        }

        foreach (var (hazards, leavers) in exits.Zip(leaving))
        {
            var atRisk = 0.0;
            for (var step = Steps - 1; step >= 0; step--)
            {
                atRisk += leavers[step];
                hazards[step] = atRisk > 0 ? hazards[step] / atRisk : 0;
            }
        }

        return exits;
    }

    /// <summary>The sample, with each row's sum of a baseline over its spell as its exposure.</summary>
    public Sample Exposed(double[][] baseline)
    {
        var cumulative = Cumulative(baseline);
        var exposure = new float[Lengths.Length];
        for (var row = 0; row < exposure.Length; row++)
            exposure[row] = (float)cumulative[Sample.Rows.Arm[row]][Lengths[row]];
        return Sample with { Exposure = exposure };
    }

    /// <summary>The same with the events that each row expects at its score.</summary>
    public Sample Expecting(double[][] baseline, float[] score)
    {
        var sample = Exposed(baseline);
        for (var row = 0; row < score.Length; row++)
            sample.Exposure![row] *= Losses.Ratio(score[row]);
        return sample;
    }

    /// <summary>Each row's chance of the exit during some steps, but after censoring has cut its spell.</summary>
    public float[] Unseen(double[][] baseline, float[] score, Range steps)
    {
        var (start, count) = steps.GetOffsetAndLength(Steps);
        var cumulative = Cumulative(baseline);
        var unseen = new float[Lengths.Length];
        for (var row = 0; row < unseen.Length; row++)
        {
            if (IsCut?[row] == true && Lengths[row] < start + count)
                unseen[row] = (float)(Stays(row, Math.Max(start, Lengths[row])) - Stays(row, start + count));
        }

        return unseen;

        double Stays(int row, int until)
        {
            var own = cumulative[Sample.Rows.Arm[row]];
            return Math.Exp(Losses.Ratio(score[row]) * (own[Lengths[row]] - own[until]));
        }
    }

    /// <summary>Cuts the steps into at most so many periods, with about equal numbers of exits.</summary>
    public Range[] Periods(int most)
    {
        int[] steps = [.. Lengths.Where((_, row) => Sample.Target[row] > 0).Order()];
        var inner = Enumerable.Range(1, most - 1).Select(period => steps[period * steps.Length / most]);
        int[] edges = [0, .. inner.Distinct().Where(edge => edge < steps[^1]), Steps];
        return [.. edges.Zip(edges[1..], (start, end) => start..end)];
    }

    // The sums over the first so many steps: [arm][Steps + 1].
    private double[][] Cumulative(double[][] baseline)
    {
        var cumulative = Matrix.Zero(baseline.Length, Steps + 1);
        for (var arm = 0; arm < baseline.Length; arm++)
        {
            for (var step = 0; step < Steps; step++)
                cumulative[arm][step + 1] = cumulative[arm][step] + baseline[arm][step];
        }

        return cumulative;
    }
}
