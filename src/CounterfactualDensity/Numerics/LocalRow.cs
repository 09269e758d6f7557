using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CounterfactualDensity.Numerics;

/// <summary>
/// A vector that is zero but for four neighbouring entries, as a cubic spline's terms at a point are.
/// </summary>
internal readonly record struct LocalRow(int First, Vector256<double> Entries)
{
    public const int Width = 4;

    /// <summary>A vector that meets such rows has this many zeros after its end.</summary>
    public const int Padding = Width - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(double[] vector) => Vector256.Dot(Entries, Vector256.Create(vector, First));

    /// <summary>target += factor * row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(double[] target, double factor) =>
        (Vector256.Create(target, First) + factor * Entries).CopyTo(target, First);
}
