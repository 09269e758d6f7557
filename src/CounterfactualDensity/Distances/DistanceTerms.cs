namespace CounterfactualDensity.Distances;

/// <summary>F(p, q) and its partial derivatives, each named by the variables in which it is taken.</summary>
internal readonly record struct DistanceTerms(double F, double P, double Q, double PQ, double QQ, double PQQ)
{
    /// <summary>The terms of an F that depends on p - q alone, from its value and first three derivatives.</summary>
    public static DistanceTerms OfDifference(double value, double first, double second, double third) =>
        new(value, first, -first, -second, second, third);
}
