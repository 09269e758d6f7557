using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Influence;

/// <summary>
/// The additive summary of a set of rows. A unit is a cluster, or a row where there are none. Unit u has the weight
/// W_u = sum of w and the vector S_u = sum of w psi, with the arms stacked: feature f of arm a is at a * Features + f.
/// </summary>
/// <param name="hasProducts">Without them, the sums give means and no covariance.</param>
internal sealed class InfluenceSums(int arms, int features, int slots, bool hasProducts = true)
{
    private readonly double[] _totals = new double[5];

    public int Arms => arms;

    public int Features => features;

    public int Slots => slots;

    public int Size => arms * features;

    public ref double Rows => ref _totals[0];

    public ref double Units => ref _totals[1];

    /// <summary>Sum of W_u.</summary>
    public ref double Weight => ref _totals[2];

    /// <summary>Sum of W_u squared.</summary>
    public ref double SquaredWeight => ref _totals[3];

    /// <summary>Sum of W_u cubed. It tells how far a few large units rule the variance.</summary>
    public ref double CubedWeight => ref _totals[4];

    /// <summary>Sum of S_u: [Size].</summary>
    public double[] Psi { get; } = new double[arms * features];

    /// <summary>Sum of W_u S_u: [Size].</summary>
    public double[] WeightedPsi { get; } = new double[arms * features];

    /// <summary>Sum of w mu, the plug-in part: [Size].</summary>
    public double[] Mu { get; } = new double[arms * features];

    /// <summary>Sum of S_u S_u': the lower triangle, row by row. See <see cref="OuterProducts.Index"/>.</summary>
    public double[] Products { get; } = new double[hasProducts ? OuterProducts.Index(arms * features, 0) : 0];

    /// <summary>Rows with an observed outcome, by arm and <see cref="OutcomeGrid.SlotOf"/>: [Arms * Slots].</summary>
    public double[] Counts { get; } = new double[arms * slots];

    /// <summary>Units with an observed outcome in each arm: [Arms].</summary>
    public double[] ObservedUnits { get; } = new double[arms];

    /// <summary>Sum of V_u, a unit's sum of w / pi over its observed rows in an arm: [Arms].</summary>
    public double[] ArmWeight { get; } = new double[arms];

    /// <summary>Sum of V_u squared: [Arms].</summary>
    public double[] SquaredArmWeight { get; } = new double[arms];

    private double[][] Parts =>
        [_totals, Psi, WeightedPsi, Mu, Products, Counts, ObservedUnits, ArmWeight, SquaredArmWeight];

    /// <summary>Adds in the order given, which fixes the rounding.</summary>
    public static InfluenceSums Total(IEnumerable<InfluenceSums> parts)
    {
        InfluenceSums? total = null;
        foreach (var part in parts)
            (total ??= new InfluenceSums(part.Arms, part.Features, part.Slots)).Add(part);
        return total ?? throw new ArgumentException("There are no sums to add.", nameof(parts));
    }

    public static InfluenceSums Read(BinaryReader reader)
    {
        var sums = new InfluenceSums(reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32());
        foreach (var part in sums.Parts)
            reader.ReadExactly(MemoryMarshal.AsBytes(part.AsSpan()));
        return sums;
    }

    public double ObservedRows(int arm) => TensorPrimitives.Sum<double>(Counts.AsSpan(arm * slots, slots));

    /// <summary>Counts a unit of this weight.</summary>
    public void AddUnit(double weight)
    {
        Units++;
        Weight += weight;
        SquaredWeight += weight * weight;
        CubedWeight += weight * weight * weight;
    }

    public void Add(InfluenceSums other)
    {
        foreach (var (mine, theirs) in Parts.Zip(other.Parts))
            TensorPrimitives.Add(mine, theirs, mine);
    }

    /// <summary>All but <see cref="Products"/>, which is nearly all of their size.</summary>
    public InfluenceSums WithoutProducts() => CopyInto(new InfluenceSums(arms, features, slots, hasProducts: false));

    /// <summary>Only the counts and the weights.</summary>
    public InfluenceSums WithoutScores() => CopyInto(new InfluenceSums(arms, features: 0, slots));

    /// <summary>
    /// These sums with other scores, each of which is a multiple of one in the source, for the same units. The plug-in
    /// part is left out.
    /// </summary>
    /// <param name="from">With <paramref name="factor"/>, by entry: [Size].</param>
    public InfluenceSums WithScoresOf(InfluenceSums source, int[] from, double[] factor)
    {
        var sums = Total([this]);
        Array.Clear(sums.Mu);
        for (var row = 0; row < Size; row++)
        {
            sums.Psi[row] = factor[row] * source.Psi[from[row]];
            sums.WeightedPsi[row] = factor[row] * source.WeightedPsi[from[row]];
            for (var column = 0; column <= row; column++)
            {
                var product = OuterProducts.Index(Math.Max(from[row], from[column]), Math.Min(from[row], from[column]));
                sums.Products[OuterProducts.Index(row, column)] =
                    factor[row] * factor[column] * source.Products[product];
            }
        }

        return sums;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(arms);
        writer.Write(features);
        writer.Write(slots);
        foreach (var part in Parts)
            writer.Write(MemoryMarshal.AsBytes(part.AsSpan()));
    }

    private InfluenceSums CopyInto(InfluenceSums smaller)
    {
        foreach (var (mine, kept) in Parts.Zip(smaller.Parts))
            mine.AsSpan(0, kept.Length).CopyTo(kept);
        return smaller;
    }
}
