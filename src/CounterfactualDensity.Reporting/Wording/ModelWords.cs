using CounterfactualDensity.Splines;

namespace CounterfactualDensity.Reporting.Wording;

/// <summary>A model's name, such as series/cosine/l2/4, in words.</summary>
internal static class ModelWords
{
    /// <summary>A name that this release does not know stays as it is.</summary>
    public static string Of(string name) =>
        name.Split('/') switch
        {
            [LogSpline.Name] => "a log-spline whose smoothness adapts to the data",
            ["aggregate", "convex"] => "a weighted average of the candidate models",
            ["aggregate", "linear"] => "a linear combination of the candidate models",
            ["mixture", _, _, "1"] => "a normal density",
            ["mixture", _, _, var size] => $"a mixture of {size} normal densities",
            ["series", var basis, _, var size] => $"a series of {Terms(basis, size)}",
            ["exponential", var basis, _, var size] => $"an exponential family of {Terms(basis, size)}",
            ["square-root", var basis, _, var size] => $"a squared series of {Terms(basis, size)}",
            _ => name,
        };

    private static string Terms(string basis, string size)
    {
        var kind = basis.StartsWith("legendre", StringComparison.Ordinal) ? "Legendre" : "cosine";
        var around = basis.Contains('+', StringComparison.Ordinal) ? " around a Beta density" : "";
        return $"{size} {kind} {(size == "1" ? "term" : "terms")}{around}";
    }
}
