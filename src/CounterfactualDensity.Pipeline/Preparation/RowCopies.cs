using System.Runtime.CompilerServices;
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

    // What every row's hash lacks: a column that lists some rows adds only how those differ from the usual.
    private uint _ofUsualValues;
    private bool _hasFineOutcome;
    private (int Distinct, int Column) _finest = (FewestCovariateValues, int.MaxValue);

    /// <summary>Not where the study says that copies are different people, or names who is who.</summary>
    public static bool Matter(Study study) => study.Cluster is null && study.WeightKind != WeightKind.Frequency;

    /// <summary>The sample of one slice of the rows, from what each group of columns wrote for it.</summary>
    public static CopySample Sample(IEnumerable<BinaryReader> groups)
    {
        RowCopies? all = null;
        var allRows = 0;
        var count = 0;
        foreach (var reader in groups)
        {
            allRows = reader.ReadInt32();
            count = reader.ReadInt32();
            (all ??= new RowCopies(count + 1)).Add(reader);
        }

        return all?.Sample(count, allRows) ?? CopySample.None;
    }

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

    /// <summary>One of so many slices of the rows, and the row after it.</summary>
    public void Write(BinaryWriter writer, int slice, int slices)
    {
        var start = (int)((long)rows * slice / slices);
        var end = (int)((long)rows * (slice + 1) / slices);
        void WriteSlice(uint[] hashes) => writer.WriteArray([.. hashes.AsSpan(start..end), hashes[end % rows]]);

        writer.Write(rows);
        writer.Write(end - start);
        WriteSlice(_hashes);
        writer.WriteOptional(_ofOutcomes, WriteSlice);
        writer.Write(_ofUsualValues);
        writer.Write(_hasFineOutcome);
        writer.Write(_finest.Distinct);
        writer.Write(_finest.Column);
        writer.WriteOptional(_ofFinest, WriteSlice);
    }

    public DataNotice? Notice() => CopySample.Notice([Sample(rows, rows)]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTo(uint[] sums, uint[] hashes)
    {
        for (var row = 0; row < sums.Length; row++)
            sums[row] += hashes[row];
    }

    private void Add(BinaryReader reader)
    {
        AddTo(_hashes, reader.ReadArray<uint>());
        if (reader.ReadOptional(reader.ReadArray<uint>) is { } ofOutcomes)
            AddTo(_ofOutcomes ??= new uint[rows], ofOutcomes);
        _ofUsualValues += reader.ReadUInt32();
        _hasFineOutcome |= reader.ReadBoolean();
        var distinct = reader.ReadInt32();
        var column = reader.ReadInt32();
        if (!IsFinest(distinct, column))
            return;
        _finest = (distinct, column);
        _ofFinest = reader.ReadOptional(reader.ReadArray<uint>);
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private CopySample Sample(int count, int allRows)
    {
        if ((_hasFineOutcome ? _ofOutcomes : _ofFinest) is not { } moved)
            return CopySample.None;
        var limit = Math.Min(1, (double)MostCounted / allRows) * uint.MaxValue;
        var found = new List<uint>();
        var byChance = new List<uint>();
        for (var row = 0; row < count; row++)
        {
            var hash = _hashes[row] + _ofUsualValues;
            if (hash <= limit)
                found.Add(hash);
            hash += moved[row + 1 == rows ? 0 : row + 1] - moved[row];
            if (hash <= limit)
                byChance.Add(hash);
        }

        return new CopySample([.. found], [.. byChance]);
    }
}
