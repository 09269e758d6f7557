using CounterfactualDensity.Numerics;
using MathNet.Numerics.Distributions;

namespace CounterfactualDensity.Learners;

/// <summary>
/// Products of two covariates' normal scores, as further covariates. Once the additive part is taken out, a product
/// shows in neither of its factors, so a greedy tree has no first split to find it by.
/// </summary>
internal sealed class Interactions(Interactions.Product[] products)
{
    private const int MostFactors = 24;
    private const int MostProducts = 4;
    private const int MostScreenedRows = 8192;

    // Beyond 2 log(pairs), which is about the largest squared z statistic that chance gives.
    private const double ExtraThreshold = 5;

    public static Interactions None { get; } = new([]);

    public int Count => products.Length;

    /// <summary>The products that clearly predict what a model left, by their score statistics.</summary>
    /// <param name="residuals">From <see cref="Losses.Residuals"/>.</param>
    /// <param name="factors">The covariates that may take part, the most promising first.</param>
    public static Interactions Find(Sample residuals, IEnumerable<int> factors)
    {
        var columns = residuals.Rows.Covariates;
        int[] usable = [.. factors.Where(index => HasOrder(columns[index])).Take(MostFactors)];
        if (usable.Length < 2)
            return None;

        var rows = Math.Min(residuals.Count, MostScreenedRows);
        var scores = Array.ConvertAll(usable, index => RowScores(columns[index].Slice(..rows)));
        var slope = new double[rows];
        for (var row = 0; row < rows; row++)
            slope[row] = residuals.Target[row] * residuals.Weight[row];

        var threshold = residuals.Redundancy * (2 * Math.Log(usable.Length * (usable.Length - 1) / 2) + ExtraThreshold);
        var found = new List<(double Statistic, int First, int Second)>();
        var pull = new double[rows];
        for (var first = 0; first < usable.Length; first++)
        {
            var weighted = VectorMath.Times(slope, scores[first]);
            for (var second = 0; second < first; second++)
            {
                VectorMath.Multiply(weighted, scores[second], pull);
                var sum = VectorMath.Dot(weighted, scores[second]);
                var statistic = sum * sum / VectorMath.Dot(pull, pull);
                if (statistic > threshold)
                    found.Add((statistic, usable[first], usable[second]));
            }
        }

        var best = found.OrderByDescending(pair => pair.Statistic).Take(MostProducts);
        return new Interactions([.. best.Select(pair => Product.Of(columns, pair.First, pair.Second))]);
    }

    public static Interactions Read(BinaryReader reader) => new(reader.ReadEach(Product.Read));

    public void Write(BinaryWriter writer) => writer.WriteEach(products, product => product.Write(writer));

    /// <summary>The rows with the products as their first covariates.</summary>
    public RowSet AddTo(RowSet rows) =>
        products.Length == 0
            ? rows
            : rows with
            {
                Covariates = [.. products.Select(product => product.In(rows.Covariates)), .. rows.Covariates],
            };

    private static bool HasOrder(BinnedColumn column) =>
        column is DenseColumn && column.Bins.Count > 2 && (!column.Bins.IsCategorical || column.Bins.Count == 3);

    // The normal score of each row's rank, and zero for a blank.
    private static double[] RowScores(BinnedColumn column)
    {
        var shares = column.Bins.Shares;
        var present = 1.0 - shares[ColumnBins.Missing];
        var byCode = new double[shares.Length];
        var below = 0.0;
        for (var code = 1; code < shares.Length; code++)
        {
            byCode[code] = Normal.InvCDF(0, 1, Math.Clamp((below + shares[code] / 2) / present, 0.002, 0.998));
            below += shares[code];
        }

        var codes = column.Dense().Codes;
        var scores = new double[codes.Length];
        for (var row = 0; row < scores.Length; row++)
            scores[row] = byCode[codes[row]];
        return scores;
    }

    internal sealed record Product(int First, int Second, BinnedScore Bins)
    {
        public static Product Of(BinnedColumn[] columns, int first, int second) =>
            new(
                first,
                second,
                BinnedScore.Of(Array.ConvertAll(Values(columns, first, second), value => (double)value))
            );

        public static Product Read(BinaryReader reader) =>
            new(reader.ReadInt32(), reader.ReadInt32(), BinnedScore.Read(reader));

        public void Write(BinaryWriter writer)
        {
            writer.Write(First);
            writer.Write(Second);
            Bins.Write(writer);
        }

        public BinnedColumn In(BinnedColumn[] columns) => Bins.Column(Values(columns, First, Second));

        // In single precision, so that no bin's edge depends on the last bits.
        private static float[] Values(BinnedColumn[] columns, int first, int second) =>
            Array.ConvertAll(VectorMath.Times(RowScores(columns[first]), RowScores(columns[second])), value =>
                (float)value
            );
    }
}
