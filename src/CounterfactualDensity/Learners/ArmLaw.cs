using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Learners;

/// <summary>
/// mu_a(x) = E[h(Y) | x, A = a] for one arm: a forest on the covariates and on scores, the outcome's first. A forest
/// flattens a trend, so the value feature is a line in the outcome's score plus the forest's mean of what that leaves.
/// </summary>
internal sealed class ArmLaw(BinEdges[] edges, float trend, LawForest forest)
{
    public long TableBytes => forest.TableBytes;

    /// <param name="scores">[score][row].</param>
    public static ArmLaw Fit(Sample sample, double[] y, float[][] scores, OutcomeGrid grid, ulong seed)
    {
        var edges = Array.ConvertAll(scores, ForestColumn.EdgesOf);
        var value = Array.ConvertAll(y, own => (float)((own - grid.Centre) / grid.Spread));

        // Without a density the atoms' probabilities give the mean, and a trend would set the two at odds.
        var trend = grid.HasDensity ? Trend(scores[0], value, sample) : 0;
        for (var row = 0; row < value.Length; row++)
            value[row] -= trend * scores[0][row];
        return new ArmLaw(
            edges,
            trend,
            LawForest.Fit(
                Columns(ForestColumn.Of(sample.Rows), scores, edges),
                scores.Length,
                sample,
                y,
                value,
                grid,
                seed
            )
        );
    }

    public static ArmLaw Read(BinaryReader reader) =>
        new(reader.ReadEach(BinEdges.Read), reader.ReadSingle(), LawForest.Read(reader));

    public void Write(BinaryWriter writer)
    {
        writer.WriteEach(edges, own => own.Write(writer));
        writer.Write(trend);
        forest.Write(writer);
    }

    /// <summary>Writes mu for each row to <paramref name="mu"/>[row * stride + feature].</summary>
    /// <param name="leaves">Scratch, replaced if it is too short.</param>
    public void Predict(
        ForestColumn[] covariates,
        float[][] scores,
        OutcomeGrid grid,
        Span<double> mu,
        int stride,
        ref int[] leaves
    )
    {
        var rows = scores[0].Length;
        var trees = forest.Forest.Trees;
        if (leaves.Length < rows * trees)
            leaves = new int[rows * trees];
        forest.Forest.FindLeaves(Columns(covariates, scores, edges), 0, rows, leaves);
        var sum = new float[forest.Width];
        var levels = new double[grid.Cells];
        for (var cell = 0; cell < levels.Length; cell++)
            levels[cell] = grid.Level(cell);
        for (var row = 0; row < rows; row++)
        {
            var own = mu.Slice(row * stride, grid.Features);
            forest.SumLeaves(leaves.AsSpan(row * trees, trees), sum);
            Normalise(sum, levels, own);
            own[^1] += trend * scores[0][row];
        }
    }

    private static ForestColumn[] Columns(ForestColumn[] covariates, float[][] scores, BinEdges[] edges) =>
        [.. covariates, .. scores.Select((score, index) => ForestColumn.OfScore(score, edges[index]))];

    // Dividing by the masses' own total, in double precision, makes them add up to one exactly.
    private static void Normalise(float[] sum, double[] levels, Span<double> mu)
    {
        var mass = 0.0;
        for (var cell = 0; cell < levels.Length; cell++)
            mass += sum[2 * cell];
        for (var feature = 2 * levels.Length; feature < mu.Length - 1; feature++)
            mass += sum[feature];
        var scale = 1 / mass;
        for (var cell = 0; cell < levels.Length; cell++)
        {
            mu[2 * cell] = sum[2 * cell] * scale * levels[cell];
            mu[2 * cell + 1] = sum[2 * cell + 1] * scale;
        }
        for (var feature = 2 * levels.Length; feature < mu.Length; feature++)
            mu[feature] = sum[feature] * scale;
    }

    // The slope of the value on the score, shrunk to zero where the rows do not show it clearly.
    private static float Trend(float[] score, float[] value, Sample sample)
    {
        var weight = 0.0;
        var x = 0.0;
        var y = 0.0;
        var xx = 0.0;
        var xy = 0.0;
        var yy = 0.0;
        for (var row = 0; row < score.Length; row++)
        {
            double w = sample.Weight[row];
            double s = score[row];
            double v = value[row];
            weight += w;
            x += w * s;
            y += w * v;
            xx += w * s * s;
            xy += w * s * v;
            yy += w * v * v;
        }

        xx = xx - x * x / weight;
        xy = xy - x * y / weight;
        yy = yy - y * y / weight;
        if (xx < 1e-6 * weight || xy <= 0 || yy <= 0)
            return 0;
        var evidence = weight / sample.DesignEffect() * xy * xy / (xx * yy);
        return (float)(xy / xx * Math.Max(0, 1 - 4 / evidence));
    }
}
