using System.Runtime.CompilerServices;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Learners;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>Adds up a covariate by arm and bin in one pass, and describes each arm from those cells.</summary>
internal sealed class CovariateTally
{
    // The levels whose balance the sums hold.
    private const int MostLevels = 12;
    private const int LongestName = 100;

    // With the arm's size, a mean and a deviation give the counts of up to this many values.
    private const int MostSolvedValues = 3;

    private readonly ColumnBins _bins;

    // [arm][code]
    private readonly Cell[][] _cells;

    // [code]. Sums are taken about one of the bin's own values, so that a large offset costs no digits.
    private readonly double[] _origins;

    /// <param name="values">NaN where blank. For a category, the index of the level.</param>
    /// <param name="armRows">The rows in each arm.</param>
    public CovariateTally(ColumnValues values, BinnedColumn binned, byte[] arm, int[] armRows, double[]? weights)
    {
        _bins = binned.Bins.Pooled();
        _origins = new double[_bins.Count];
        _cells = Array.ConvertAll(armRows, _ => new Cell[_bins.Count]);

        // The usual value then has a bin to itself, whose cells are only counts and weights.
        if (
            values.Rows is { } rows
            && binned is SparseColumn { Bins.Count: <= ColumnBins.MostDenseCodes } sparse
            && sparse.Listed.Length == rows.Length
        )
        {
            var codes = new byte[rows.Length];
            for (var entry = 0; entry < codes.Length; entry++)
                codes[entry] = (byte)sparse.CodeAt(entry);
            AddRows(rows, values.Listed, codes, arm, weights);
            _origins[_bins.Usual] = values.Usual;
            AddUnlisted(rows, arm, armRows, weights);
        }
        else
        {
            AddRows(null, values.Dense(), binned.Dense().Codes, arm, weights);
        }
    }

    private IEnumerable<int> ValueCodes => Enumerable.Range(1, _bins.Count - 1);

    private bool IsBinningExact => ValueCodes.All(HasOneValue);

    public CovariateByArm Describe(ColumnType type, IReadOnlyList<string> levels)
    {
        var blank = Level("", ColumnBins.Missing);
        if (type == ColumnType.Category)
        {
            // Levels of one row share a code.
            var named = ValueCodes.Take(MostLevels).Where(HasOneValue).OrderBy(code => _origins[code]);
            return new CovariateByArm(
                type,
                blank,
                [.. named.Select(code => Level(levels[(int)_origins[code]], code))],
                null
            );
        }

        return type == ColumnType.Number && _origins is [_, 0, 1] && IsBinningExact
            ? new CovariateByArm(type, blank, [Level("1", 2)], null)
            : new CovariateByArm(type, blank, [], Moments());
    }

    private static int FewestRows(Cell[] cells)
    {
        int[] rows = [.. cells.Skip(1).Select(cell => cell.Rows).Where(own => own > 0)];
        return rows.Length <= MostSolvedValues ? rows.DefaultIfEmpty().Min() : rows.Sum() - rows.Max();
    }

    /// <param name="rows">Of each value. Null for all rows.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRows(int[]? rows, double[] values, byte[] codes, byte[] arm, double[]? weights)
    {
        for (var code = 0; code < _origins.Length; code++)
            _origins[code] = Array.IndexOf(codes, (byte)code) is >= 0 and var first ? values[first] : 0;
        for (var entry = 0; entry < codes.Length; entry++)
        {
            var row = rows is null ? entry : rows[entry];
            var code = codes[entry];
            var weight = weights is null ? 1 : weights[row];
            var offset = values[entry] - _origins[code];
            ref var cell = ref _cells[arm[row]][code];
            cell.Rows++;
            cell.Weight += weight;
            cell.Offsets += offset;
            cell.Sum += weight * offset;
            cell.Squares += weight * offset * offset;
        }
    }

    private void AddUnlisted(int[] listed, byte[] arm, int[] armRows, double[]? weights)
    {
        var sums = weights is null ? null : UnlistedWeights(listed, arm, weights);
        foreach (var (own, cells) in _cells.Index())
        {
            var rows = armRows[own] - cells.Sum(cell => cell.Rows);
            cells[_bins.Usual] = new Cell { Rows = rows, Weight = sums?[own] ?? rows };
        }
    }

    /// <summary>By arm. The arm's total less the listed rows' would lose digits where those have most of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] UnlistedWeights(int[] listed, byte[] arm, double[] weights)
    {
        var sums = new double[_cells.Length];
        var row = 0;
        for (var entry = 0; entry <= listed.Length; entry++, row++)
        {
            for (var end = entry < listed.Length ? listed[entry] : arm.Length; row < end; row++)
                sums[arm[row]] += weights[row];
        }

        return sums;
    }

    private bool HasOneValue(int code) => Array.TrueForAll(_cells, cells => cells[code].Squares == 0);

    private LevelByArm Level(string name, int code) =>
        new(
            name.Length > LongestName
                ? name[..(char.IsLowSurrogate(name[LongestName]) ? LongestName - 1 : LongestName)] + "..."
                : name,
            code,
            Array.ConvertAll(_cells, cells => cells[code].Rows),
            Array.ConvertAll(_cells, cells => cells[code].Weight / cells.Sum(cell => cell.Weight))
        );

    private MomentsByArm Moments()
    {
        var means = new double[_cells.Length];
        var deviations = new double[_cells.Length];
        var binnedMeans = new double[_cells.Length];
        foreach (var (arm, cells) in _cells.Index())
        {
            var rows = 0;
            var weight = 0.0;
            var sum = 0.0;
            var binnedSum = 0.0;
            for (var code = 1; code < cells.Length; code++)
            {
                rows += cells[code].Rows;
                weight += cells[code].Weight;
                sum += cells[code].Weight * _origins[code] + cells[code].Sum;
                binnedSum += cells[code].Weight * _bins.Values[code];
            }

            means[arm] = sum / weight;
            binnedMeans[arm] = binnedSum / weight;
            deviations[arm] = Math.Sqrt(SquaresAbout(cells, means[arm]) / weight * rows / (rows - 1));
        }

        return new MomentsByArm(
            means,
            deviations,
            binnedMeans,
            Scale(),
            IsBinningExact,
            Array.ConvertAll(_cells, FewestRows)
        );
    }

    private double SquaresAbout(Cell[] cells, double mean)
    {
        var squares = 0.0;
        for (var code = 1; code < cells.Length; code++)
        {
            var gap = _origins[code] - mean;
            squares += cells[code].Squares + gap * (2 * cells[code].Sum + gap * cells[code].Weight);
        }

        return Math.Max(squares, 0);
    }

    /// <summary>The bins' means lie on a line in z, so the outer two give its slope.</summary>
    private double Scale()
    {
        var last = _bins.Count - 1;
        double MeanOf(int code) =>
            _origins[code] + _cells.Sum(cells => cells[code].Offsets) / _cells.Sum(cells => cells[code].Rows);

        return last < 2 ? 0 : (MeanOf(last) - MeanOf(1)) / ((double)_bins.Values[last] - _bins.Values[1]);
    }

    /// <summary>
    /// Sums of 1, w, d, w d and w d^2, with w the sampling weight and d the value less the bin's origin.
    /// </summary>
    private record struct Cell(int Rows, double Weight, double Offsets, double Sum, double Squares);
}
