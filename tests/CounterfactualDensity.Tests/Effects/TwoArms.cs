using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Simulation;

namespace CounterfactualDensity.Tests.Effects;

/// <param name="Inverse">One over the probability of the row's own arm.</param>
internal sealed record Observation(int Arm, double Y, double Inverse = 2, int? Cluster = null);

/// <summary>
/// Influence sums of two arms with the true propensity and an outcome model that ignores the covariates.
/// </summary>
internal static class TwoArms
{
    public static Observation[] Sample(SimulationDesign design, int rows, long seed) =>
        [
            .. design
                .Stream(seed, SimulationDesign.ActiveCovariates)
                .Take(rows)
                .Select(row => new Observation(
                    row.Arm,
                    row.Y,
                    1 / (row.Arm == 1 ? design.Propensity(row.X) : 1 - design.Propensity(row.X))
                )),
        ];

    /// <summary>A trial that alternates between the arms.</summary>
    public static Observation[] Trial(int rows, long seed, Func<int, RandomStream, double> draw)
    {
        var random = new RandomStream(seed, "trial");
        return [.. Enumerable.Range(0, rows).Select(row => new Observation(row % 2, draw(row % 2, random)))];
    }

    public static OutcomeGrid Grid(IEnumerable<Observation> rows) =>
        GridChoice.Choose([.. rows.Select(row => row.Y)], null, null, null, 15);

    public static CrossFit Fit(Observation[] rows, OutcomeGrid? grid = null, int folds = 1)
    {
        grid ??= Grid(rows);
        var mu = ArmMeans(grid, rows);
        var units = rows.Index().GroupBy(row => row.Item.Cluster ?? row.Index, row => row.Item).ToArray();
        return new CrossFit(
            grid,
            [
                [
                    .. Enumerable
                        .Range(0, folds)
                        .Select(fold => Sums(grid, mu, units.Where((_, unit) => unit % folds == fold))),
                ],
            ]
        );
    }

    /// <summary>A trial of very many rows whose feature means, [arm][Features], are known.</summary>
    public static CrossFit Exact(OutcomeGrid grid, double[][] theta, double[][]? plugIn = null)
    {
        const double Rows = 1e12;
        var sums = new InfluenceSums(2, grid.Features, grid.Slots);
        sums.Rows = Rows;
        sums.Units = Rows;
        sums.Weight = Rows;
        sums.SquaredWeight = Rows;
        sums.CubedWeight = Rows;
        double[] stacked = [.. theta[0], .. theta[1]];
        VectorMath.AddScaled(sums.Psi, Rows, stacked);
        VectorMath.AddScaled(sums.WeightedPsi, Rows, stacked);
        VectorMath.AddScaled(sums.Mu, Rows, plugIn is null ? stacked : [.. plugIn[0], .. plugIn[1]]);
        for (var row = 0; row < sums.Size; row++)
        {
            for (var column = 0; column <= row; column++)
                sums.Products[OuterProducts.Index(row, column)] =
                    Rows * (stacked[row] * stacked[column] + (row == column ? 1 : 0));
        }

        for (var arm = 0; arm < 2; arm++)
        {
            sums.ObservedUnits[arm] = Rows / 2;
            for (var slot = 0; slot < grid.Slots; slot++)
            {
                var probability =
                    slot < grid.Cells
                        ? theta[arm][OutcomeGrid.LevelFeature(slot)] / grid.Level(slot)
                        : theta[arm][grid.AtomFeature(slot - grid.Cells)];
                sums.Counts[arm * grid.Slots + slot] = Rows / 2 * probability;
            }
        }

        return new CrossFit(
            grid,
            [
                [sums],
            ]
        );
    }

    // psi_a = (1 - w_a) mu_a + w_a h(y). A unit's S is its sparse part plus a multiple of each mu, and the products
    // follow term by term.
    public static InfluenceSums Sums(OutcomeGrid grid, double[][] mu, IEnumerable<IEnumerable<Observation>> units)
    {
        var sums = new InfluenceSums(2, grid.Features, grid.Slots);
        var squares = Matrix.Zero(2, 2);
        var mixed = Matrix.Zero(2, sums.Size);
        foreach (var unit in units)
        {
            var sparse = new Dictionary<int, double>();
            var rest = new double[2];
            var seen = new double[2];
            var rows = 0.0;
            foreach (var row in unit)
            {
                rows++;
                seen[row.Arm] = 1;
                rest[row.Arm] -= row.Inverse;
                sums.Counts[row.Arm * grid.Slots + grid.SlotOf(row.Y)]++;
                var h = grid.FeaturesOf(row.Y);
                for (var feature = 0; feature < h.Length; feature++)
                {
                    var place = row.Arm * h.Length + feature;
                    if (h[feature] != 0)
                        sparse[place] = sparse.GetValueOrDefault(place) + row.Inverse * h[feature];
                }
            }

            sums.Rows += rows;
            sums.AddUnit(rows);
            rest[0] += rows;
            rest[1] += rows;
            VectorMath.AddScaled(sums.ObservedUnits, 1, seen);
            for (var arm = 0; arm < 2; arm++)
            {
                VectorMath.AddScaled(squares[arm], rest[arm], rest);
                for (var feature = 0; feature < grid.Features; feature++)
                {
                    var place = arm * grid.Features + feature;
                    sums.Psi[place] += rest[arm] * mu[arm][feature];
                    sums.WeightedPsi[place] += rows * rest[arm] * mu[arm][feature];
                }
            }

            foreach (var (place, value) in sparse)
            {
                sums.Psi[place] += value;
                sums.WeightedPsi[place] += rows * value;
                mixed[0][place] += rest[0] * value;
                mixed[1][place] += rest[1] * value;
                foreach (var (other, second) in sparse)
                {
                    if (other <= place)
                        sums.Products[OuterProducts.Index(place, other)] += value * second;
                }
            }
        }

        double[] stacked = [.. mu[0], .. mu[1]];
        VectorMath.AddScaled(sums.Mu, sums.Rows, stacked);
        for (var row = 0; row < sums.Size; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                var first = row < grid.Features ? 0 : 1;
                var second = column < grid.Features ? 0 : 1;
                sums.Products[OuterProducts.Index(row, column)] +=
                    squares[first][second] * stacked[row] * stacked[column]
                    + stacked[row] * mixed[first][column]
                    + mixed[second][row] * stacked[column];
            }
        }

        return sums;
    }

    /// <summary>Each arm's weighted mean of h, or that of all rows for an arm without any: [arm][Features].</summary>
    public static double[][] ArmMeans(OutcomeGrid grid, Observation[] rows)
    {
        var means = Matrix.Zero(2, grid.Features);
        for (var arm = 0; arm < 2; arm++)
        {
            var own = rows.Any(row => row.Arm == arm) ? Array.FindAll(rows, row => row.Arm == arm) : rows;
            var weight = own.Sum(row => row.Inverse);
            foreach (var row in own)
                VectorMath.AddScaled(means[arm], row.Inverse / weight, grid.FeaturesOf(row.Y));
        }

        return means;
    }
}
