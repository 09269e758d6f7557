using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Simulation;

namespace CounterfactualDensity.Tests.Projection;

/// <summary>Influence sums of a single arm, made without the learners.</summary>
internal static class KnownSums
{
    public static OutcomeGrid UnitGrid(int cells = 64, params double[] atoms) =>
        new(
            new OutcomeScale(OutcomeTransform.None, 0, 1),
            [.. Enumerable.Range(0, cells + 1).Select(edge => (double)edge / cells)],
            atoms,
            0.5,
            1
        );

    /// <summary>E h(Y) under a density on the unit scale.</summary>
    public static double[] FeatureMeans(OutcomeGrid grid, Func<double, double> density)
    {
        var quadrature = new Quadrature(grid, 8);
        return quadrature.Coefficients(Array.ConvertAll(quadrature.Nodes, u => density(u)));
    }

    /// <summary>Two folds whose means are exactly <paramref name="theta"/>, as from very many rows.</summary>
    public static CrossFit Exact(OutcomeGrid grid, double[] theta, double rows = 1e12)
    {
        var sums = new InfluenceSums(1, grid.Features, grid.Slots);
        sums.Rows = rows;
        sums.Units = rows;
        sums.Weight = rows;
        sums.SquaredWeight = rows;
        sums.ObservedUnits[0] = rows;
        for (var cell = 0; cell < grid.Cells; cell++)
            sums.Counts[cell] = rows * theta[OutcomeGrid.LevelFeature(cell)] / grid.Level(cell);
        foreach (var part in new[] { sums.Psi, sums.WeightedPsi, sums.Mu })
            VectorMath.AddScaled(part, rows, theta);
        return new CrossFit(
            grid,
            [
                [sums, sums],
            ]
        );
    }

    /// <summary>
    /// One arm of a design, with the true propensity and an outcome model that knows only the marginal law.
    /// </summary>
    public static CrossFit Sampled(
        SimulationDesign design,
        int arm,
        int rows,
        long seed,
        OutcomeGrid? grid = null,
        int folds = 5
    )
    {
        var sample = design
            .Stream(seed, SimulationDesign.ActiveCovariates)
            .Take(rows)
            .Select(row =>
                (
                    row.Y,
                    Inverse: row.Arm != arm
                        ? 0
                        : 1 / (arm == 1 ? design.Propensity(row.X) : 1 - design.Propensity(row.X))
                )
            )
            .ToArray();
        grid ??= GridChoice.Choose([.. sample.Select(row => row.Y)], null, null, null, 15);
        var mu = FeatureMeans(grid, OnUnitScale(design.Counterfactual(arm), grid.Scale));
        return new CrossFit(
            grid,
            [
                [
                    .. Enumerable
                        .Range(0, folds)
                        .Select(fold => Fold(grid, mu, sample.Where((_, row) => row % folds == fold))),
                ],
            ]
        );
    }

    /// <summary>Independent draws from a law, dealt into five folds, of which some may be empty.</summary>
    public static CrossFit Drawn(Law law, int rows, OutcomeGrid grid, long seed = 1)
    {
        var random = new RandomStream(seed, "outcomes");
        return new CrossFit(
            grid,
            [
                [
                    .. Enumerable
                        .Range(0, 5)
                        .Select(fold =>
                            Fold(grid, Enumerable.Range(0, (rows + 4 - fold) / 5).Select(_ => law.Draw(random)))
                        ),
                ],
            ]
        );
    }

    /// <summary>Outcomes that are all observed, with no confounding.</summary>
    public static InfluenceSums Fold(OutcomeGrid grid, IEnumerable<double> outcomes) =>
        Fold(grid, FeatureMeans(grid, _ => 1), outcomes.Select(y => (y, 1.0)));

    public static Func<double, double> OnUnitScale(Law law, OutcomeScale scale) =>
        u => law.Density(scale.FromUnit(u)) / scale.Jacobian(scale.FromUnit(u));

    // psi = (1 - w) mu + w h(y), where w is the inverse propensity or zero. Its products are summed term by term, as h
    // is sparse.
    private static InfluenceSums Fold(OutcomeGrid grid, double[] mu, IEnumerable<(double Y, double Inverse)> rows)
    {
        var sums = new InfluenceSums(1, grid.Features, grid.Slots);
        var squares = 0.0;
        var mixed = new double[grid.Features];
        foreach (var (y, w) in rows)
        {
            sums.Rows++;
            sums.Units++;
            sums.Weight++;
            sums.SquaredWeight++;
            squares += (1 - w) * (1 - w);
            VectorMath.AddScaled(sums.Psi, 1 - w, mu);
            if (w == 0)
                continue;
            var h = grid.FeaturesOf(y);
            sums.Counts[grid.SlotOf(y)]++;
            sums.ObservedUnits[0]++;
            VectorMath.AddScaled(sums.Psi, w, h);
            VectorMath.AddScaled(mixed, w * (1 - w), h);
            for (var row = 0; row < h.Length; row++)
            {
                for (var column = 0; h[row] != 0 && column <= row; column++)
                    sums.Products[OuterProducts.Index(row, column)] += w * w * h[row] * h[column];
            }
        }

        VectorMath.AddScaled(sums.Mu, sums.Rows, mu);
        sums.Psi.CopyTo(sums.WeightedPsi, 0);
        for (var row = 0; row < mu.Length; row++)
        {
            for (var column = 0; column <= row; column++)
                sums.Products[OuterProducts.Index(row, column)] +=
                    squares * mu[row] * mu[column] + mixed[row] * mu[column] + mu[row] * mixed[column];
        }

        return sums;
    }
}
