namespace CounterfactualDensity.Distances;

/// <summary>A distance D(p, q) = integral of F(p(y), q(y)), where F = f q in the paper's notation.</summary>
internal interface IDistance
{
    /// <summary>Whether F needs p &gt; 0 and q &gt; 0. Otherwise it takes any real values.</summary>
    bool NeedsPositive { get; }

    /// <summary>F alone, for loops that need no derivative.</summary>
    double Value(double p, double q);

    DistanceTerms At(double p, double q);
}

/// <summary>F(p, q) and its partial derivatives, each named by the variables in which it is taken.</summary>
internal readonly record struct DistanceTerms(double F, double P, double Q, double PQ, double QQ, double PQQ)
{
    /// <summary>The terms of an F that depends on p - q alone, from its value and first three derivatives.</summary>
    public static DistanceTerms OfDifference(double value, double first, double second, double third) =>
        new(value, first, -first, -second, second, third);
}
