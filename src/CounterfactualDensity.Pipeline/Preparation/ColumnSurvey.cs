using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Learners;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// Summarises each column as prepare passes it. Only blanks and constancy take all rows; the rest takes an evenly
/// spaced sample of the shuffled rows, so the cost does not grow with the file.
/// </summary>
/// <param name="arm">Each analysed row's.</param>
/// <param name="columns">How many there are, since among more a larger difference between arms is chance.</param>
internal sealed class ColumnSurvey(byte[] arm, int arms, int columns)
{
    public const int MostSampled = 4000;
    public const int MostLevels = 20;
    public const int FewestRowsInLevel = 10;

    /// <summary>A decile is any number between the values this share of the rows below and above it.</summary>
    public const double DecileSlack = 0.04;

    private readonly SurveySample _sample = new(arm, arms, MostSampled);
    private readonly double _clearZ = Math.Sqrt(8 + Math.Log(columns));

    /// <summary>For clusters, of which every row has one.</summary>
    public static ColumnSummary OfIdentifier(string name) => new(name, "identifier", 0, 0);

    public ColumnSummary Summarise(TableColumn column, ColumnValues values) =>
        Summarise(column.Name, column.Type, column.Levels, values);

    /// <summary>Calls may run at once.</summary>
    /// <param name="values">NaN where blank. For a category, an index into <paramref name="levels"/>.</param>
    public ColumnSummary Summarise(string name, ColumnType type, IReadOnlyList<string> levels, ColumnValues values)
    {
        var (sorted, armOf) = type == ColumnType.Identifier ? ([], []) : _sample.Sorted(values);
        var ties = Ties(sorted);
        var isOrdered = type is ColumnType.Number or ColumnType.Date && sorted.Length > 0;
        string Spelling(double value) =>
            type == ColumnType.Category ? levels[(int)value] : (value + 0.0).ToString(CultureInfo.InvariantCulture);

        return new ColumnSummary(name, type.ToString().ToLowerInvariant(), values.CountBlanks(), sorted.Length)
        {
            IsConstant =
                ties.Count == 1
                && Array.TrueForAll(values.Abridged(1), value => value == sorted[0] || double.IsNaN(value)),
            Levels =
            [
                .. ties.Where(tie => tie.Rows >= FewestRowsInLevel)
                    .OrderByDescending(tie => tie.Rows)
                    .Take(MostLevels)
                    .Select(tie => new CommonLevel(TagOf(Spelling(sorted[tie.First])), tie.Rows)),
            ],
            Deciles = isOrdered ? Deciles(sorted) : [],
            Leans = isOrdered ? Leans(ties, armOf) : [],
        };
    }

    private static string TagOf(string level) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(level)), 0, 2);

    private static List<Tie> Ties(double[] sorted)
    {
        var ties = new List<Tie>();
        var first = 0;
        for (var next = 1; next <= sorted.Length; next++)
        {
            if (next < sorted.Length && sorted[next] == sorted[first])
                continue;
            ties.Add(new Tie(first, next - first));
            first = next;
        }

        return ties;
    }

    private static double[] Deciles(double[] sorted)
    {
        double At(double share) => sorted[(int)(share * sorted.Length)];

        var shares = Enumerable.Range(1, 9).Select(decile => decile / 10.0);
        return [.. shares.Select(share => Roundest(At(share - DecileSlack), At(share + DecileSlack)))];
    }

    /// <summary>The number with the fewest digits from low to high. It is no one row's, unless by chance.</summary>
    private static double Roundest(double low, double high)
    {
        if (low <= 0 && high >= 0)
            return 0;
        var middle = low / 2 + high / 2;
        for (var digits = 1; digits < 17; digits++)
        {
            var text = middle.ToString($"G{digits}", CultureInfo.InvariantCulture);
            var rounded = double.Parse(text, CultureInfo.InvariantCulture);
            if (rounded >= low && rounded <= high)
                return rounded;
        }

        return middle;
    }

    /// <summary>The rank-sum test of each arm against the rest, with mid-ranks (Wilcoxon 1945).</summary>
    private int[] Leans(List<Tie> ties, byte[] armOf)
    {
        double total = armOf.Length;
        var sums = new double[arms];
        var rows = new double[arms];
        var squares = 0.0;
        foreach (var tie in ties)
        {
            var centredRank = tie.First + (tie.Rows - total) / 2;
            squares += tie.Rows * centredRank * centredRank;
            foreach (var own in armOf.AsSpan(tie.First, tie.Rows))
            {
                sums[own] += centredRank;
                rows[own]++;
            }
        }

        return [.. sums.Zip(rows, (sum, own) =>
            {
                var variance = squares * own * (total - own) / (total * (total - 1));
                return Math.Abs(sum) > _clearZ * Math.Sqrt(variance) ? Math.Sign(sum) : 0;
            })];
    }

    /// <summary>A stretch of equal values in a sorted sample.</summary>
    private readonly record struct Tie(int First, int Rows);
}
