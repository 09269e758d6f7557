using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using MathNet.Numerics.Distributions;

namespace CounterfactualDensity.Learners;

/// <summary>
/// A few smooth functions phi_k of the outcome, orthonormal in one arm, which carry most changes of a law: polynomials
/// in its normal score (location, spread, skew and tails), and the atoms. A change r_k in their means changes the
/// features' means by sum of r_k E[phi_k h], which is the smallest change that has it. Being built on ranks within
/// the arm, the functions mean the same in every arm. Lane 0 is kept for the value feature.
/// </summary>
/// <param name="loadings">E[phi_k h]: [component][Features].</param>
/// <param name="bySlot">Their values: [Slots].</param>
internal sealed class LawComponents(double[][] loadings, Vector256<float>[] bySlot)
{
    private const int Degree = 4;
    private const double LargestScore = 2.5;

    /// <param name="shares">The arm's law: [Slots]. See <see cref="RoughLaws"/>.</param>
    public static LawComponents Of(OutcomeGrid grid, double[] shares)
    {
        var roots = Array.ConvertAll(shares, Math.Sqrt);

        var basis = new OrthonormalSet();
        basis.Add(roots);
        var loadings = new double[Vector256<float>.Count - 1][];
        var bySlot = new Vector256<float>[grid.Slots];
        Array.Fill(loadings, []);
        foreach (var (index, function) in Functions(grid, shares).Take(loadings.Length).Index())
        {
            // A function that adds nothing keeps its lane, so that the later ones line up between the arms.
            var known = basis.Vectors.Count;
            basis.Add(VectorMath.Times(function, roots));
            if (basis.Vectors.Count == known)
                continue;
            var unit = basis.Vectors[known];
            loadings[index] = Loading(grid, VectorMath.Times(unit, roots));
            for (var slot = 0; slot < bySlot.Length; slot++)
                bySlot[slot] = bySlot[slot]
                    .WithElement(index + 1, roots[slot] > 0 ? (float)(unit[slot] / roots[slot]) : 0);
        }

        return new LawComponents(loadings, bySlot);
    }

    /// <summary>The normal score of each slot's middle rank under a law: [Slots].</summary>
    public static double[] NormalScores(OutcomeGrid grid, double[] shares)
    {
        var order = Gather.All(grid.Slots);
        Array.Sort(grid.SlotValues(), order);
        var scores = new double[grid.Slots];
        var below = 0.0;
        foreach (var slot in order)
        {
            var rank = Math.Clamp(below + shares[slot] / 2, 1e-9, 1 - 1e-9);
            scores[slot] = Math.Clamp(Normal.InvCDF(0, 1, rank), -LargestScore, LargestScore);
            below += shares[slot];
        }

        return scores;
    }

    public static LawComponents Read(BinaryReader reader) =>
        new(reader.ReadMatrix(), reader.ReadArray<Vector256<float>>());

    public void Write(BinaryWriter writer)
    {
        writer.WriteMatrix(loadings);
        writer.WriteArray(bySlot);
    }

    public Vector256<float> InSlot(int slot) => bySlot[slot];

    /// <summary>Changes the features' means, [Features], so that the components' means change by so much.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move(Span<double> mu, Vector256<float> change)
    {
        mu[^1] += change[0];
        for (var index = 0; index < loadings.Length; index++)
        {
            if (loadings[index].Length > 0)
                VectorMath.AddScaled(mu, change[index + 1], loadings[index]);
        }
    }

    // Each is given by slot.
    private static IEnumerable<double[]> Functions(OutcomeGrid grid, double[] shares)
    {
        var values = grid.SlotValues();
        if (!grid.HasDensity)
            yield return Array.ConvertAll(values, value =>
                double.IsFinite(value) ? (value - grid.Centre) / grid.Spread : 0
            );

        var scores = NormalScores(grid, shares);

        for (var degree = 1; degree <= Degree; degree++)
            yield return Array.ConvertAll(scores, score => Math.Pow(score, degree));
        for (var atom = 0; grid.HasDensity && atom < grid.Atoms.Length; atom++)
        {
            var indicator = new double[grid.Slots];
            indicator[grid.Cells + atom] = 1;
            yield return indicator;
        }
    }

    // The features of a signed mass in each slot. Without a density the atoms give the mean, so the value follows them.
    private static double[] Loading(OutcomeGrid grid, double[] masses)
    {
        var loading = new double[grid.Features];
        for (var cell = 0; cell < grid.Cells; cell++)
            loading[OutcomeGrid.LevelFeature(cell)] = masses[cell] * grid.Level(cell);
        masses.AsSpan(grid.Cells).CopyTo(loading.AsSpan(grid.AtomFeature(0)));
        for (var atom = 0; !grid.HasDensity && atom < grid.Atoms.Length; atom++)
            loading[grid.ValueFeature] += masses[atom] * (grid.Atoms[atom] - grid.Centre) / grid.Spread;
        return loading;
    }
}
