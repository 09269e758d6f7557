namespace CounterfactualDensity.Distances;

/// <summary>
/// D(p, q) = integral of F(p(y), q(y)), where F = f q in the paper's notation. Other code asks a distance how it
/// behaves, and never which one it is. A new one is a record like <see cref="ChiSquared"/>, and a line in
/// <see cref="KnownDistances.All"/>.
/// </summary>
internal abstract record Distance
{
    /// <summary>Its word in study files and results.</summary>
    public abstract string Name { get; }

    /// <summary>What the report calls it.</summary>
    public abstract string Label { get; }

    /// <summary>
    /// Whether F needs p &gt; 0 and q &gt; 0. Otherwise it must take any real values, and depend on p - q alone.
    /// </summary>
    public abstract bool NeedsPositive { get; }

    /// <summary>
    /// Whether D changes with the outcome's range and transform. An f-divergence does not, since its
    /// F(c p, c q) = c F(p, q).
    /// </summary>
    public abstract bool DependsOnScale { get; }

    /// <summary>The most that D can be.</summary>
    public virtual double UpperBound => double.PositiveInfinity;

    /// <summary>
    /// Whether F = (p - q)^2, for which a series' projection, the risk and the bias have closed forms.
    /// </summary>
    public virtual bool IsQuadratic => false;

    /// <summary>Null unless F has a corner at p = q.</summary>
    public virtual Corner? Corner => null;

    /// <summary>What a study may set beside the name, with the present values.</summary>
    public virtual IReadOnlyList<DistanceSetting> Settings => [];

    /// <summary>The same distance with other values for its <see cref="Settings"/>, in their order.</summary>
    public virtual Distance With(IReadOnlyList<double> values) => this;

    /// <summary>F alone, for loops that need no derivative.</summary>
    public abstract double Value(double p, double q);

    public abstract DistanceTerms At(double p, double q);
}
