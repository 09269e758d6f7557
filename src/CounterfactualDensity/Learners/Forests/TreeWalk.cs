using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace CounterfactualDensity.Learners;

/// <summary>
/// A tree laid out to find the leaves of a block of rows, a vector at a time. All rows visit each split in turn, so
/// nothing branches.
/// </summary>
/// <remarks>
/// A row's place is one byte. Splits are numbered from 1 in the order of the nodes, and leaves from 0. The first s
/// splits make at most s + 1 leaves, so a leaf's number is never that of a split which is still to come.
/// </remarks>
internal sealed class TreeWalk
{
    public const int BlockRows = 512;

    private readonly Step[] _steps;

    public TreeWalk(TreeNode[] nodes)
    {
        var places = new byte[nodes.Length];
        var splits = 0;
        for (var node = 0; node < nodes.Length; node++)
            places[node] = checked((byte)(nodes[node].Child == node ? Leaves++ : ++splits));

        _steps = new Step[splits];
        for (var node = 0; node < nodes.Length; node++)
        {
            var (right, column, child) = nodes[node];
            if (child != node)
                _steps[places[node] - 1] = new Step(right, column, places[node], places[child], places[child + 1]);
        }
    }

    public int Leaves { get; }

    /// <summary>Writes each row's leaf, counted in the order of the nodes.</summary>
    /// <param name="block">[column * BlockRows + row], with codes below 64.</param>
    /// <param name="leaves">[BlockRows].</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Descend(byte[] block, int rows, byte[] leaves)
    {
        var bitOfCode = Vector256.Create(0x8040201008040201).AsByte();
        var lowBits = Vector256.Create((byte)7);
        var end = (nuint)Math.Min(rows, BlockRows);
        ref var places = ref leaves.AsSpan(0, BlockRows)[0];
        leaves.AsSpan().Fill(_steps.Length > 0 ? (byte)1 : (byte)0);
        foreach (var step in _steps)
        {
            ref var codes = ref block.AsSpan(step.Column * BlockRows, BlockRows)[0];
            var goRight = Vector256.Create(step.GoRight).AsByte();
            var own = Vector256.Create(step.Own);
            var left = Vector256.Create(step.Left);
            var right = Vector256.Create(step.Right);
            for (nuint row = 0; row < end; row += (nuint)Vector256<byte>.Count)
            {
                var code = Vector256.LoadUnsafe(ref codes, row);
                var byteOfCode = (code.AsUInt16() >> 3).AsByte() & lowBits;
                var bit = LookUp(goRight, byteOfCode) & LookUp(bitOfCode, code & lowBits);
                var next = Vector256.ConditionalSelect(Vector256.Equals(bit, Vector256<byte>.Zero), left, right);
                var here = Vector256.LoadUnsafe(ref places, row);
                Vector256.ConditionalSelect(Vector256.Equals(here, own), next, here).StoreUnsafe(ref places, row);
            }
        }
    }

    // The table's two halves are the same, so no byte need cross between them.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> LookUp(Vector256<byte> table, Vector256<byte> places) =>
        Avx2.IsSupported
            ? Avx2.Shuffle(table, places)
            : Vector256.Create(
                Vector128.ShuffleNative(table.GetLower(), places.GetLower()),
                Vector128.ShuffleNative(table.GetLower(), places.GetUpper())
            );

    /// <param name="GoRight">Bit c is set if code c goes right.</param>
    private readonly record struct Step(ulong GoRight, int Column, byte Own, byte Left, byte Right);
}
