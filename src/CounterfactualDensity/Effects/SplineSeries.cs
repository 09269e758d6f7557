using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Effects;

/// <summary>
/// An orthonormal series on the <see cref="Support"/>: the point masses, then quadratic splines that are flat at both
/// ends. The knots are evenly spaced among the cell edges, so they crowd where the data do. Being local, splines keep
/// the noise of a peak out of a thin tail, which cosines do not.
/// </summary>
/// <param name="Functions">Each term at the points: [J][Points].</param>
/// <param name="Coefficients">Each term in the features: [J][Features].</param>
/// <param name="OneRow">What one observation adds to a law at each point, spread between two knots: [Points].</param>
internal sealed record SplineSeries(double[][] Functions, double[][] Coefficients, double[] OneRow)
{
    /// <summary>
    /// Starts from <paramref name="piecesFactor"/> times n^(1/4) pieces, and halves them a few times. The series ends
    /// with the finest halving whose new terms stand out from their noise in any of the contrasts.
    /// </summary>
    public static SplineSeries Resolving(
        CrossFit fit,
        Support support,
        double piecesFactor,
        params (int Arm, int? Reference)[] contrasts
    )
    {
        var cells = fit.Grid.Cells;
        var roots = Array.ConvertAll(support.Weights, Math.Sqrt);
        var basis = new OrthonormalSet();
        var inverseRoots = Array.ConvertAll(roots, root => 1 / root);
        for (var point = support.Nodes; point < support.Points; point++)
            basis.Add([.. roots.Select((_, index) => index == point ? 1.0 : 0)]);

        var functions = new List<double[]>();
        var coefficients = new List<double[]>();
        var wanted = (int)Math.Round(piecesFactor * Math.Pow(support.Observations, 0.25));
        var pieces = Math.Min(cells, Math.Max(Tuning.FewestPieces, wanted));
        var chosenTerms = 0;
        var chosenPieces = 0;
        for (var halving = 0; halving <= Tuning.MostHalvings; halving++)
        {
            foreach (var spline in Splines(support, pieces))
                basis.Add(VectorMath.Times(spline, roots));
            var known = functions.Count;
            foreach (var vector in basis.Vectors.Skip(known))
            {
                functions.Add(VectorMath.Times(vector, inverseRoots));
                coefficients.Add(support.Coefficients(functions[^1]));
            }

            if (halving == 0 || StandOut(fit, coefficients[known..], contrasts))
            {
                chosenTerms = functions.Count;
                chosenPieces = pieces;
            }

            if (pieces == cells)
                break;
            pieces = Math.Min(cells, 2 * pieces);
        }

        return new SplineSeries(
            [.. functions.Take(chosenTerms)],
            [.. coefficients.Take(chosenTerms)],
            OneRowOf(support, chosenPieces)
        );
    }

    /// <summary>The projection of one arm's [Features] on the series: [Points].</summary>
    public double[] Law(ReadOnlySpan<double> features)
    {
        var terms = new double[Functions.Length];
        for (var term = 0; term < terms.Length; term++)
            terms[term] = VectorMath.Dot(Coefficients[term], features);
        return Sum(terms);
    }

    /// <summary>The series with these coefficients, [J], at the points.</summary>
    public double[] Sum(ReadOnlySpan<double> terms)
    {
        var sum = new double[OneRow.Length];
        for (var term = 0; term < Functions.Length; term++)
            VectorMath.AddScaled(sum, terms[term], Functions[term]);
        return sum;
    }

    private static bool StandOut(CrossFit fit, List<double[]> terms, (int Arm, int? Reference)[] contrasts) =>
        contrasts
            .Select(pair => LinearContrast.Of(fit, terms, pair.Arm, pair.Reference))
            .Any(contrast => contrast.PValue() < Tuning.HalvingSignificance);

    private static double Knot(OutcomeGrid grid, int knot, int pieces) =>
        grid.Edges[Math.Clamp(knot, 0, pieces) * grid.Cells / pieces];

    private static IEnumerable<(int Node, int Piece)> NodesByPiece(Support support, int pieces)
    {
        var piece = 0;
        for (var node = 0; node < support.Nodes; node++)
        {
            while (support.Quadrature.Nodes[node] > Knot(support.Quadrature.Grid, piece + 1, pieces))
                piece++;
            yield return (node, piece);
        }
    }

    // B-splines (de Boor 1978): [pieces][Points]. Joining the outermost two at each end makes every sum flat there,
    // which halves its variance.
    private static double[][] Splines(Support support, int pieces)
    {
        var splines = Matrix.Zero(pieces, support.Points);
        var grid = support.Quadrature.Grid;
        foreach (var (node, piece) in NodesByPiece(support, pieces))
        {
            var u = support.Quadrature.Nodes[node];
            var start = Knot(grid, piece, pieces);
            var end = Knot(grid, piece + 1, pieces);
            var falling = (end - u) * (end - u) / ((end - start) * (end - Knot(grid, piece - 1, pieces)));
            var rising = (u - start) * (u - start) / ((end - start) * (Knot(grid, piece + 2, pieces) - start));
            splines[Math.Max(piece - 1, 0)][node] += falling;
            splines[piece][node] += 1 - falling - rising;
            splines[Math.Min(piece + 1, pieces - 1)][node] += rising;
        }

        return splines;
    }

    private static double[] OneRowOf(Support support, int pieces)
    {
        var oneRow = new double[support.Points];
        var grid = support.Quadrature.Grid;
        Array.Fill(oneRow, 1 / support.Observations);
        foreach (var (node, piece) in NodesByPiece(support, pieces))
            oneRow[node] /= Knot(grid, piece + 1, pieces) - Knot(grid, piece, pieces);
        return oneRow;
    }
}
