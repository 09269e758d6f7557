using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// Notices rows that repeat another in every column of the study, as a join with a table of visits leaves them. Coarse
/// columns repeat by chance, so the count is set against that with the outcomes, or else the finest
/// covariate, moved by one row. Columns may be added in any order and at once, each with a number of its own.
/// </summary>
internal sealed class RowCopies(int rows)
{
    private const double LeastShare = 0.1;
    private const double LeastRatioToChance = 3;
    private const int RowsForDistinct = 2000;
    private const int MostCounted = 200_000;
    private const ulong ArmSalt = 1;

    // Covariates may determine one another, as age and year of birth do. Moving one would then hide chance copies.
    private const int FewestOutcomeValues = 20;
    private const int FewestCovariateValues = 150;

    private readonly Lock _gate = new();

    // A row's hash is the sum of its cells' hashes, so one column can be taken out again.
    private readonly uint[] _hashes = new uint[rows];
    private uint[]? _ofOutcomes;
    private uint[]? _ofFinest;
    private Func<uint[]>? _storedFinest;

    // What every row's hash lacks: a column that lists some rows adds only how those differ from the usual.
    private uint _ofUsualValues;
    private bool _hasFineOutcome;
    private (int Distinct, int Column) _finest = (FewestCovariateValues, int.MaxValue);

    /// <summary>
    /// Of the finest covariate, if any. It is needed only if no outcome is fine, so it is stored apart.
    /// </summary>
    public uint[]? OfFinest => _ofFinest;

    /// <summary>Null where the study says that copies are different people, or names who is who.</summary>
    public static RowCopies? Of(Study study, int rows) =>
        study.Cluster is null && study.WeightKind != WeightKind.Frequency ? new RowCopies(rows) : null;

    /// <summary>Before any other column.</summary>
    public void AddArms(byte[] arm)
    {
        for (var row = 0; row < rows; row++)
            _hashes[row] += HashOf(arm[row], ArmSalt);
    }

    /// <summary>Outcomes move together, since one may be computed from another.</summary>
    public void AddOutcome(int column, double[] values)
    {
        var isFine = Distinct(values) >= FewestOutcomeValues;
        lock (_gate)
        {
            _hasFineOutcome |= isFine;
            Add(column, new ColumnValues(values), _ofOutcomes ??= new uint[rows]);
        }
    }

    public void AddNumber(int column, double[] values)
    {
        var distinct = Distinct(values);
        lock (_gate)
        {
            if (_hasFineOutcome || !IsFinest(distinct, column))
            {
                Add(column, new ColumnValues(values), null);
                return;
            }

            _finest = (distinct, column);
            Array.Clear(_ofFinest ??= new uint[rows]);
            Add(column, new ColumnValues(values), _ofFinest);
        }
    }

    public void AddCategory(int column, ColumnValues values)
    {
        lock (_gate)
            Add(column, values, null);
    }

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(_hashes);
        writer.WriteOptional(_ofOutcomes, writer.WriteArray);
        writer.Write(_ofUsualValues);
        writer.Write(_hasFineOutcome);
        writer.Write(_finest.Distinct);
        writer.Write(_finest.Column);
    }

    /// <summary>Adds the columns of another, from what it wrote.</summary>
    /// <param name="ofFinest">Gives that one's <see cref="OfFinest"/>.</param>
    public void Add(BinaryReader reader, Func<uint[]> ofFinest)
    {
        lock (_gate)
        {
            AddStored(reader, _hashes);
            if (reader.ReadBoolean())
                AddStored(reader, _ofOutcomes ??= new uint[rows]);
            _ofUsualValues += reader.ReadUInt32();
            _hasFineOutcome |= reader.ReadBoolean();
            var distinct = reader.ReadInt32();
            var column = reader.ReadInt32();
            if (!IsFinest(distinct, column))
                return;
            _finest = (distinct, column);
            _storedFinest = ofFinest;
        }
    }

    public DataNotice? Notice()
    {
        if ((_hasFineOutcome ? _ofOutcomes : _storedFinest?.Invoke() ?? _ofFinest) is not { } moved)
            return null;
        var share = CopyShare(row => _hashes[row]);
        if (share < LeastShare)
            return null;
        var byChance = CopyShare(row => _hashes[row] - moved[row] + moved[(row + 1) % rows]);
        if (share - byChance < LeastShare || share < LeastRatioToChance * byChance)
            return null;
        var percent = 5 * (int)Math.Round(20 * Math.Min(share, 0.95));
        return new DataNotice(
            $"About {percent}% of the rows are exact copies of other rows. If they are the same people, "
                + "the intervals are too narrow: name the column that identifies a person with `cluster`, "
                + "or remove the copies."
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddStored(BinaryReader reader, uint[] sums)
    {
        var block = new uint[1 << 14];
        var count = reader.ReadInt32();
        for (var start = 0; start < count; start += block.Length)
        {
            var hashes = block.AsSpan(0, Math.Min(block.Length, count - start));
            reader.ReadExactly(MemoryMarshal.AsBytes(hashes));
            for (var row = 0; row < hashes.Length; row++)
                sums[start + row] += hashes[row];
        }
    }

    private bool IsFinest(int distinct, int column) =>
        distinct > _finest.Distinct || (distinct == _finest.Distinct && column < _finest.Column);

    private static int Distinct(double[] values) =>
        new HashSet<double>(values[..Math.Min(values.Length, RowsForDistinct)]).Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint HashOf(double value, ulong salt) =>
        (uint)RandomStream.Mix(salt ^ BitConverter.DoubleToUInt64Bits(value));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int column, ColumnValues values, uint[]? also)
    {
        var salt = RandomStream.Mix((ulong)column + 1);
        var places = values.Rows;
        var listed = values.Listed;
        var usual = places is null ? 0 : HashOf(values.Usual, salt);
        _ofUsualValues += usual;
        for (var entry = 0; entry < listed.Length; entry++)
        {
            var row = places is null ? entry : places[entry];
            var hash = HashOf(listed[entry], salt) - usual;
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
            var hash = hashOf(row) + _ofUsualValues;
            if (hash > limit)
                continue;
            seen.Add(hash);
            counted++;
        }

        return counted == 0 ? 0 : 1 - (double)seen.Count / counted;
    }
}
