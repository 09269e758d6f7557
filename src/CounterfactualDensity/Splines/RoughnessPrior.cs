namespace CounterfactualDensity.Splines;

/// <summary>
/// A prior under which one derivative of the log density is white noise (Wahba 1978). The noise's log variance, the
/// roughness, may wander along the range as a random walk (Lang and Brezger 2004).
/// </summary>
/// <param name="Order">
/// Of that derivative. With no roughness, 1 leaves a uniform law, 2 an exponential, 3 a normal.
/// </param>
/// <param name="FollowsCells">
/// Whether smoothness is measured in cells, which are narrow at a peak and wide in a tail.
/// </param>
/// <param name="Wander">The standard deviation of the random walk over the whole range.</param>
internal sealed record RoughnessPrior(int Order, bool FollowsCells, double Wander)
{
    private const int CellsEachSide = 2;

    /// <summary>All are equally likely. Each is fitted from the last one of its <see cref="IsKin">kin</see>.</summary>
    public static IReadOnlyList<RoughnessPrior> All { get; } =
    [
        new(Order: 3, FollowsCells: false, Wander: 0),
        new(Order: 3, FollowsCells: false, Wander: 6),
        new(Order: 3, FollowsCells: false, Wander: 15),
        new(Order: 3, FollowsCells: true, Wander: 0),
        new(Order: 3, FollowsCells: true, Wander: 6),
        new(Order: 2, FollowsCells: false, Wander: 0),
        new(Order: 2, FollowsCells: false, Wander: 6),
        new(Order: 2, FollowsCells: false, Wander: 15),
        new(Order: 1, FollowsCells: false, Wander: 30),
    ];

    public bool IsKin(RoughnessPrior other) => Order == other.Order && FollowsCells == other.FollowsCells;

    /// <summary>The precision of each of the derivative's coefficients at a roughness of zero.</summary>
    public double[] Precisions(SplineBasis basis)
    {
        var grid = basis.Grid;
        var precisions = new double[basis.Size - Order];
        for (var term = 0; term < precisions.Length; term++)
        {
            var first = Math.Clamp(term - CellsEachSide, 0, grid.Cells - 1);
            var last = Math.Min(term + CellsEachSide, grid.Cells);
            var relativeWidth = (grid.Edges[last] - grid.Edges[first]) / (last - first) * grid.Cells;

            // Stretching the axis by w scales the integral of the squared derivative by w^(1 - 2 Order).
            precisions[term] = basis.Length(Order, term) * (FollowsCells ? Math.Pow(relativeWidth, 2 * Order - 1) : 1);
        }

        return precisions;
    }

    /// <summary>
    /// The log of the prior's density in the spline's coefficients, but for the precisions and the exponent. It makes
    /// priors of different orders comparable.
    /// </summary>
    /// <param name="freeWidth">The width of the flat prior on each lower derivative, given its order.</param>
    public double LogScale(SplineBasis basis, Func<int, double> freeWidth)
    {
        // The map from the coefficients to the derivatives is triangular, so its determinant is a product.
        var logarithm = basis.Derivative(Order).Sum(row => Math.Log(row.Entries[Order]));
        for (var free = 1; free < Order; free++)
            logarithm += Math.Log(basis.Derivative(free)[0].Entries[free] / freeWidth(free));
        return logarithm;
    }
}
