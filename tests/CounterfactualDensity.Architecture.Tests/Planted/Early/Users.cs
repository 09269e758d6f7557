using CounterfactualDensity.Architecture.Tests.Planted.Late;

namespace CounterfactualDensity.Architecture.Tests.Planted.Early;

// Each of these but the first closes a cycle with the folder Late, in a way of its own.
internal static class Innocent
{
    public static int Count() => Environment.ProcessorCount;
}

internal static class InBody
{
    public static int Count() => Target.Count();
}

internal static class InLambda
{
    public static Func<int> Count(int more) => () => Target.Count() + more;
}

internal static class InAsync
{
    public static async Task<int> CountAsync() => await Task.FromResult(1) + Target.Count();
}

internal static class InTypeArgument
{
    public static object Empty() => new List<Target.Nested[]>();
}
