namespace CounterfactualDensity.Tests.Library;

public class LibraryExampleTests
{
    [Fact]
    public void The_example_finds_its_true_values()
    {
        // example
        // Older people are more often treated, and have higher outcomes. Treatment widens the outcome and leaves its mean.
        var random = new Random(1);
        double Noise() => random.NextDouble() + random.NextDouble() - 1;
        var age = Enumerable.Range(0, 3000).Select(_ => random.NextDouble()).ToArray();
        var treated = age.Select(x => random.NextDouble() < 0.25 + 0.5 * x ? 1 : 0).ToArray();
        var outcome = age.Zip(treated, (x, a) => x + (1 + a) * Noise()).ToArray();

        var fit = CounterfactualFit.Run([age], treated, outcome, new FitOptions { Range = (-2, 3) });

        Estimate effect = fit.MeanDifference(arm: 1, reference: 0); // truth 0
        Estimate upperTail = fit.QuantileDifference(1, 0, probability: 0.9); // truth 0.497
        Estimate height = fit.Density(arm: 1, y: 0.5); // truth 0.438
        Estimate distance = fit.Distance(1, 0, DistanceKind.L2); // truth 0.495
        Estimate entropy = fit.Functional(1, p => -p * Math.Log(p), p => -Math.Log(p) - 1); // truth -0.344

        Console.WriteLine($"{distance.Value:F2} ({distance.Lower:F2} to {distance.Upper:F2}) {distance.Caution}");
        // end
        var control = Density(1);
        var widened = Density(2);
        (Estimate Found, double Stated, double Truth)[] results =
        [
            (effect, 0, 0),
            (upperTail, 0.497, UpperDecile(widened) - UpperDecile(control)),
            (height, 0.438, widened[widened.Length / 2] / 5),
            (distance, 0.495, widened.Zip(control, (p, q) => (p - q) * (p - q)).Average()),
            (entropy, -0.344, widened.Average(p => -p * Math.Log(p))),
        ];
        Assert.All(results, result => Assert.Equal(result.Truth, result.Stated, 0.0006));
        Assert.All(results, result => Assert.Equal(result.Truth, result.Found.Value, 3 * result.Found.StandardError));
        Assert.All(results, result => Assert.InRange(result.Found.StandardError, 0.003, 0.08));
    }

    [Fact]
    public void The_docs_show_that_example()
    {
        var source = File.ReadAllLines(
                Repository.PathOf("tests/CounterfactualDensity.Tests/Library/LibraryExampleTests.cs")
            )
            .Select(line => line.Trim());
        var example = source.SkipWhile(line => line != "// example").Skip(1).TakeWhile(line => line != "// end");
        var documented = File.ReadAllLines(Repository.PathOf("docs/library.md"))
            .SkipWhile(line => line != "```csharp")
            .Skip(3)
            .TakeWhile(line => line != "```");
        Assert.Equal(example, documented);
    }

    /// <summary>A uniform plus a triangular variable of this half-width, at 20,000 midpoints of the range rescaled to [0, 1].</summary>
    private static double[] Density(double width)
    {
        return
        [
            .. Enumerable
                .Range(0, 20_000)
                .Select(step => -2 + (step + 0.5) / 4000)
                .Select(y => 5 * (Triangular(y / width) - Triangular((y - 1) / width))),
        ];

        static double Triangular(double t) =>
            t > 0 ? 1 - Triangular(-t)
            : t < -1 ? 0
            : (1 + t) * (1 + t) / 2;
    }

    private static double UpperDecile(double[] density)
    {
        var step = 0;
        var mass = 0.0;
        while (mass < 0.9)
            mass += density[step++] / density.Length;
        return -2 + step / 4000.0;
    }
}
