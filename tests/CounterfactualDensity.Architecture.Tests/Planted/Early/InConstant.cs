using CounterfactualDensity.Architecture.Tests.Planted.Late;

namespace CounterfactualDensity.Architecture.Tests.Planted.Early;

internal static class InConstant
{
    public static int Count() => Target.Limit;
}
