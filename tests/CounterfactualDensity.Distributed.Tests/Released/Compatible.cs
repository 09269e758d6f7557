using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace CounterfactualDensity.Distributed.Tests.Released;

/// <summary>Comparisons that let today's product add to what a release had, and take nothing away.</summary>
internal static class Compatible
{
    /// <summary>Released artifacts may come from another kind of processor, and models hold single precision.</summary>
    private const double Rounding = 1e-5;

    public static void NoneLost(IEnumerable<string> released, IEnumerable<string> today)
    {
        Assert.NotEmpty(released);
        var lost = released.Except(today).ToList();
        Assert.True(lost.Count == 0, $"Released, and now gone or changed:\n{string.Join('\n', lost.Take(30))}");
    }

    public static void KeysKept(JsonNode released, JsonNode today) => NoneLost(Keys(released), Keys(today));

    /// <summary>Each value is in the same place, apart from summaries, whose wording may change.</summary>
    public static void ValuesKept(JsonNode released, JsonNode today) =>
        NoneLost(Values(released).Where(value => !value.Contains(".summary = ")), Values(today));

    public static void SameToRounding(JsonNode expected, JsonNode actual)
    {
        var wanted = Leaves(expected).ToList();
        var found = Leaves(actual).ToList();
        Assert.Equal(wanted.Select(leaf => leaf.Path), found.Select(leaf => leaf.Path));
        foreach (var (first, second) in wanted.Zip(found))
            Assert.True(AreNear(first.Node, second.Node), $"{first.Path} is {second.Node}, and not {first.Node}.");
    }

    private static bool AreNear(JsonNode? first, JsonNode? second) =>
        first?.GetValueKind() == JsonValueKind.Number && second?.GetValueKind() == JsonValueKind.Number
            ? Math.Abs((double)first - (double)second) <= Rounding * (1 + Math.Abs((double)first))
            : JsonNode.DeepEquals(first, second);

    private static IEnumerable<string> Keys(JsonNode root) =>
        Walk(root, "$").Select(place => Regex.Replace(place.Path, @"\[\d+\]", ""));

    private static IEnumerable<string> Values(JsonNode root) =>
        Leaves(root).Select(leaf => $"{leaf.Path} = {leaf.Node?.ToJsonString()}");

    private static IEnumerable<(string Path, JsonNode? Node)> Leaves(JsonNode root) =>
        Walk(root, "$").Where(place => place.Node is not (JsonObject or JsonArray));

    private static IEnumerable<(string Path, JsonNode? Node)> Walk(JsonNode? node, string path)
    {
        var below = node switch
        {
            JsonObject map => map.SelectMany(entry => Walk(entry.Value, $"{path}.{entry.Key}")),
            JsonArray list => list.SelectMany((item, index) => Walk(item, $"{path}[{index}]")),
            _ => [],
        };
        return below.Prepend((path, node));
    }
}
