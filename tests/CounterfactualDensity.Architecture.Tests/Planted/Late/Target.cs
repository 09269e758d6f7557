using CounterfactualDensity.Architecture.Tests.Planted.Early;

namespace CounterfactualDensity.Architecture.Tests.Planted.Late;

internal static class Target
{
    public const int Limit = 3;

    public static int Count() => Innocent.Count();

    internal sealed record Nested;
}
