using System.Buffers;
using System.Runtime.Intrinsics;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Learners;

/// <summary>Some training rows of one arm, as its forest sees them.</summary>
/// <param name="Places">Among all training rows, rising.</param>
/// <param name="Sample">With only the covariates for trees. Its target is not used.</param>
/// <param name="Scores">The prognostic score and the propensity: [score][row].</param>
internal sealed record ArmRows(int[] Places, Sample Sample, double[] Y, float[][] Scores);

/// <summary>
/// mu_a(x) = E[h(Y) | x, A = a] for one arm: a forest on the covariates and on scores. The value feature is a
/// <see cref="ValueTrend"/> plus the forest's mean of what that leaves.
/// </summary>
internal sealed class ArmLaw(BinEdges[] edges, ValueTrend trend, LawForest forest, LawComponents components)
{
    public long TableBytes => forest.TableBytes;

    public LawComponents Components => components;

    public static ArmLaw Fit(ArmRows rows, LawComponents components, OutcomeGrid grid, ulong seed)
    {
        var (_, sample, y, scores) = rows;
        var edges = Array.ConvertAll(scores, ForestColumn.EdgesOf);

        var trend = ValueTrend.Fit(scores[0], y, sample, grid);
        var columns = Columns(ForestColumn.Of(sample.Rows), scores, edges);
        var forest = LawForest.Fit(columns, scores.Length, sample, y, Detrended(rows, grid, trend), grid, seed);
        return new ArmLaw(edges, trend, forest, components);
    }

    public static ArmLaw Read(BinaryReader reader) =>
        new(
            reader.ReadEach(BinEdges.Read),
            reader.ReadArray<ValueTrend>()[0],
            LawForest.Read(reader),
            LawComponents.Read(reader)
        );

    public void Write(BinaryWriter writer)
    {
        writer.WriteEach(edges, own => own.Write(writer));
        writer.WriteArray([trend]);
        forest.Write(writer);
        components.Write(writer);
    }

    /// <summary>Some rows' <see cref="LawComponents"/>, less their means by the trees that did not draw them.</summary>
    /// <param name="training">The rows that <see cref="Fit"/> was given.</param>
    public Vector256<float>[] OutOfBagResiduals(ArmRows training, ArmRows rows, OutcomeGrid grid)
    {
        var columns = Columns(ForestColumn.Of(rows.Sample.Rows), rows.Scores, edges);
        var members = Array.ConvertAll(rows.Places, place => Array.BinarySearch(training.Places, place));
        var residuals = ComponentsOf(rows, grid);
        var known = ComponentsOf(training, grid);
        var means = OutOfBag.Means(forest.Forest, known, training.Sample.Weight, columns, members);
        for (var row = 0; row < residuals.Length; row++)
            residuals[row] -= means[row];
        return residuals;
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
        var width = forest.Width;
        var sums = ArrayPool<float>.Shared.Rent(rows * width);
        forest.SumLeaves(leaves, sums.AsSpan(0, rows * width));
        var levels = new double[grid.Cells];
        for (var cell = 0; cell < levels.Length; cell++)
            levels[cell] = grid.Level(cell);
        for (var row = 0; row < rows; row++)
        {
            var own = mu.Slice(row * stride, grid.Features);
            Normalise(sums.AsSpan(row * width, width), levels, own);
            own[^1] += trend.At(scores[0][row]);
        }

        ArrayPool<float>.Shared.Return(sums);
    }

    private static float[] Detrended(ArmRows rows, OutcomeGrid grid, ValueTrend trend)
    {
        var value = new float[rows.Y.Length];
        for (var row = 0; row < value.Length; row++)
            value[row] = (float)((rows.Y[row] - grid.Centre) / grid.Spread) - trend.At(rows.Scores[0][row]);
        return value;
    }

    private Vector256<float>[] ComponentsOf(ArmRows rows, OutcomeGrid grid)
    {
        var value = grid.HasDensity ? Detrended(rows, grid, trend) : new float[rows.Y.Length];
        var all = new Vector256<float>[value.Length];
        for (var row = 0; row < all.Length; row++)
            all[row] = components.InSlot(grid.SlotOf(rows.Y[row])).WithElement(0, value[row]);
        return all;
    }

    private static ForestColumn[] Columns(ForestColumn[] covariates, float[][] scores, BinEdges[] edges) =>
        [.. covariates, .. scores.Select((score, index) => ForestColumn.OfScore(score, edges[index]))];

    // Dividing by the masses' own total, in double precision, makes them add up to one exactly.
    private static void Normalise(ReadOnlySpan<float> sum, double[] levels, Span<double> mu)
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
}
