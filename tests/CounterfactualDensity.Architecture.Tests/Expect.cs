namespace CounterfactualDensity.Architecture.Tests;

internal static class Expect
{
    /// <summary>Unlike <c>Assert.Empty</c>, it shows every fault in full.</summary>
    public static void None(IEnumerable<object> faults)
    {
        var lines = string.Join('\n', faults);
        Assert.True(lines.Length == 0, lines);
    }
}
