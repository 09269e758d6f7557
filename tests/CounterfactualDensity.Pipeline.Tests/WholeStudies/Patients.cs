using System.Globalization;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

/// <summary>
/// A small confounded study to bend into awkward shapes: y = 10 + 2 a + 6 x1 + noise, and x1 drives a.
/// </summary>
internal sealed class Patients
{
    public const double Effect = 2;

    private readonly OrderedDictionary<string, string[]> _columns = [];

    public Patients(int rows = 600, Func<double, double>? propensity = null)
    {
        var random = new RandomStream(11, "patients");
        propensity ??= x => 0.2 + 0.6 * x;
        X = [.. Enumerable.Range(0, rows).Select(_ => random.NextUniform())];
        A = [.. X.Select(x => random.NextUniform() < propensity(x) ? 1 : 0)];
        Y = [.. X.Select((x, row) => 10 + Effect * A[row] + 6 * x + random.NextNormal())];
        Order = [.. Enumerable.Range(0, rows)];
        With("x1", row => X[row])
            .With("x2", _ => random.NextUniform())
            .With("a", row => A[row])
            .With("y", row => Y[row]);
    }

    public double[] X { get; }

    public int[] A { get; }

    public double[] Y { get; }

    /// <summary>The rows that the file holds.</summary>
    public int[] Order { get; set; }

    /// <summary>Adds or replaces a column. Null is a blank.</summary>
    public Patients With(string column, Func<int, object?> value)
    {
        _columns[column] = [.. X.Select((_, row) => Convert.ToString(value(row), CultureInfo.InvariantCulture) ?? "")];
        return this;
    }

    public string Csv() =>
        string.Concat(
            Order
                .Select(row => _columns.Values.Select(column => column[row]))
                .Prepend(_columns.Keys)
                .Select(cells => string.Join(',', cells) + "\n")
        );
}
