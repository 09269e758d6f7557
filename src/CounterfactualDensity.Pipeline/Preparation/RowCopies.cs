using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// Notices rows that repeat another in every column of the study, as a join with a table of visits leaves them. Coarse
/// columns repeat by chance, so the count is set against that with the outcomes, or else the finest
/// covariate, moved by one row.
/// </summary>
internal sealed class RowCopies(int rows)
{
    private const double LeastShare = 0.1;
    private const double LeastRatioToChance = 3;
    private const int RowsForDistinct = 2000;
    private const int MostCounted = 200_000;

    // Covariates may determine one another, as age and year of birth do. Moving one would then hide chance copies.
    private const int FewestOutcomeValues = 20;
    private const int FewestCovariateValues = 150;

    // A row's hash is the sum of its cells' hashes, so one column can be taken out again.
    private readonly uint[] _hashes = new uint[rows];
    private readonly uint[] _moved = new uint[rows];
    private bool _hasFineOutcome;
    private int _mostCovariateValues;
    private ulong _salt;

    /// <summary>Outcomes come first, and move together, since one may be computed from another.</summary>
    public void AddOutcome(double[] values)
    {
        _hasFineOutcome |= Distinct(values) >= FewestOutcomeValues;
        Add(values, _moved);
    }

    public void AddNumber(double[] values)
    {
        var distinct = _hasFineOutcome ? 0 : Distinct(values);
        var isFinest = distinct >= FewestCovariateValues && distinct > _mostCovariateValues;
        if (isFinest)
        {
            _mostCovariateValues = distinct;
            Array.Clear(_moved);
        }

        Add(values, isFinest ? _moved : null);
    }

    public void AddCategory(double[] values) => Add(values, null);

    public DataNotice? Notice()
    {
        if (!_hasFineOutcome && _mostCovariateValues == 0)
            return null;
        var share = CopyShare(row => _hashes[row]);
        var byChance = CopyShare(row => _hashes[row] - _moved[row] + _moved[(row + 1) % rows]);
        if (share - byChance < LeastShare || share < LeastRatioToChance * byChance)
            return null;
        var percent = 5 * (int)Math.Round(20 * Math.Min(share, 0.95));
        return new DataNotice(
            $"About {percent}% of the rows are exact copies of other rows. If they are the same people, "
                + "the intervals are too narrow: name the column that identifies a person with `cluster`, "
                + "or remove the copies."
        );
    }

    private static int Distinct(double[] values) =>
        new HashSet<double>(values[..Math.Min(values.Length, RowsForDistinct)]).Count;

    private void Add(double[] values, uint[]? also)
    {
        _salt = RandomStream.Mix(_salt + 1);
        for (var row = 0; row < rows; row++)
        {
            var hash = (uint)RandomStream.Mix(_salt ^ BitConverter.DoubleToUInt64Bits(values[row]));
            _hashes[row] += hash;
            if (also is not null)
                also[row] += hash;
        }
    }

    // Sampling by hash keeps a row together with its copies.
    private double CopyShare(Func<int, uint> hashOf)
    {
        var limit = Math.Min(1, (double)MostCounted / rows) * uint.MaxValue;
        var seen = new HashSet<uint>();
        var counted = 0;
        for (var row = 0; row < rows; row++)
        {
            var hash = hashOf(row);
            if (hash > limit)
                continue;
            seen.Add(hash);
            counted++;
        }

        return counted == 0 ? 0 : 1 - (double)seen.Count / counted;
    }
}
