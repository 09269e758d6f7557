using System.Globalization;
using CounterfactualDensity.Distances;

namespace CounterfactualDensity.Models;

internal enum ModelFamily
{
    Series,
    Exponential,
    SquareRoot,
    Mixture,
}

internal enum BasisKind
{
    Cosine,
    Legendre,
}

/// <summary>A Beta density on the unit scale, around which a linear series expands. Beta(1, 1) is uniform.</summary>
internal sealed record BaseDensity(double Alpha, double Beta);

/// <summary>
/// One candidate: a family at one size (terms, or a mixture's components), projected under one distance.
/// </summary>
internal sealed record ModelSpec(
    ModelFamily Family,
    BasisKind Basis,
    Distance Distance,
    int Size,
    BaseDensity? Base = null
)
{
    /// <summary>Like series/cosine/l2/4 or mixture/gaussian/kl/2.</summary>
    public string Name()
    {
        var family = Family == ModelFamily.SquareRoot ? "square-root" : Family.ToString().ToLowerInvariant();
        var basis = Family == ModelFamily.Mixture ? "gaussian" : Basis.ToString().ToLowerInvariant();
        var around = Base is null
            ? ""
            : string.Create(CultureInfo.InvariantCulture, $"+beta({Base.Alpha};{Base.Beta})");
        return string.Create(CultureInfo.InvariantCulture, $"{family}/{basis}{around}/{Distance.Name}/{Size}");
    }
}
