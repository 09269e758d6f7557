using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CounterfactualDensity.Numerics;

/// <summary>
/// The loops in which a fit spends its time, on vectors of a few hundred values. They are compiled once, fully
/// optimised: a whole run can end before the runtime has warmed up the general ones in TensorPrimitives.
/// </summary>
internal static class VectorMath
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(left.Length, right.Length);
        var x = Of(left);
        var y = Of(right);
        var even = Vector<double>.Zero;
        var odd = Vector<double>.Zero;
        var lane = 0;
        for (; lane + 1 < x.Length; lane += 2)
        {
            even += x[lane] * y[lane];
            odd += x[lane + 1] * y[lane + 1];
        }

        var sum = lane == 0 ? 0 : Vector.Sum(even + odd);
        for (var index = lane * Vector<double>.Count; index < left.Length; index++)
            sum += left[index] * right[index];
        return sum;
    }

    /// <summary>target += factor * source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(target.Length, source.Length);
        var x = Of(source);
        var y = MemoryMarshal.Cast<double, Vector<double>>(target);
        for (var lane = 0; lane < x.Length; lane++)
            y[lane] += factor * x[lane];
        for (var index = x.Length * Vector<double>.Count; index < source.Length; index++)
            target[index] += factor * source[index];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> product)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(left.Length, right.Length);
        var x = Of(left);
        var y = Of(right);
        var z = MemoryMarshal.Cast<double, Vector<double>>(product);
        for (var lane = 0; lane < x.Length; lane++)
            z[lane] = x[lane] * y[lane];
        for (var index = x.Length * Vector<double>.Count; index < left.Length; index++)
            product[index] = left[index] * right[index];
    }

    /// <summary>The product element by element.</summary>
    public static double[] Times(double[] left, double[] right)
    {
        var product = new double[left.Length];
        Multiply(left, right, product);
        return product;
    }

    public static double[] Scaled(double factor, double[] vector)
    {
        var scaled = new double[vector.Length];
        AddScaled(scaled, factor, vector);
        return scaled;
    }

    public static double[] Difference(double[] left, double[] right)
    {
        var difference = Scaled(1, left);
        AddScaled(difference, -1, right);
        return difference;
    }

    /// <summary>values = factor * values + shift.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Rescale(Span<double> values, double factor, double shift = 0)
    {
        var count = Of(values).Length;
        var shifts = new Vector<double>(shift);
        var x = MemoryMarshal.Cast<double, Vector<double>>(values);
        for (var lane = 0; lane < count; lane++)
            x[lane] = factor * x[lane] + shifts;
        for (var index = count * Vector<double>.Count; index < values.Length; index++)
            values[index] = factor * values[index] + shift;
    }

    /// <summary>values = exp(max(values, least)).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Exp(Span<double> values, double least)
    {
        var count = Of(values).Length;
        var floor = new Vector<double>(least);
        var x = MemoryMarshal.Cast<double, Vector<double>>(values);
        for (var lane = 0; lane < count; lane++)
            x[lane] = Vector.Exp(Vector.Max(x[lane], floor));
        for (var index = count * Vector<double>.Count; index < values.Length; index++)
            values[index] = Math.Exp(Math.Max(values[index], least));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector<double>> Of(ReadOnlySpan<double> values) =>
        Vector.IsHardwareAccelerated ? MemoryMarshal.Cast<double, Vector<double>>(values) : [];
}
