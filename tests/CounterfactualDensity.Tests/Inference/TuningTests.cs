using System.Globalization;
using CounterfactualDensity.Inference;

namespace CounterfactualDensity.Tests.Inference;

public class TuningTests
{
    [Fact]
    public void The_method_page_lists_exactly_the_constants_and_their_values()
    {
        var documented = File.ReadLines(Repository.PathOf("docs/method.md"))
            .SkipWhile(line => line != "## Tuned constants")
            .Skip(1)
            .TakeWhile(line => !line.StartsWith("## ", StringComparison.Ordinal))
            .Where(line => line.StartsWith("| `", StringComparison.Ordinal))
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries))
            .Select(cells => $"{cells[1]} = {cells[2]}");

        var declared = typeof(Tuning).GetFields().Select(field => $"`{field.Name}` = {Written(field.GetValue(null)!)}");

        Assert.Equal(declared.Order(), documented.Order());
    }

    private static string? Written(object value) =>
        value is IEnumerable<double> list
            ? string.Join(", ", list.Select(item => Written(item)))
            : Convert.ToString(value, CultureInfo.InvariantCulture);
}
