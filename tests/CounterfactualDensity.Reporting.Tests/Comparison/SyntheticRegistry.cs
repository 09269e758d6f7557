using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Disclosure;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Tests.Comparison;

/// <summary>
/// An export that is profiled as a run would, but not fitted. Its columns repeat ten kinds, and the first weight is a
/// confounder. With one seed, a longer export starts with the rows of a shorter one.
/// </summary>
internal sealed class SyntheticRegistry
{
    public const int Weight = 0;
    public const int Region = 1;
    public const int Cost = 2;
    public const int Smoker = 3;

    private const int Kinds = 10;

    public SyntheticRegistry(int seed, int rows, int columns)
    {
        Values =
        [
            .. Enumerable
                .Range(0, columns)
                .Select(column =>
                {
                    var random = new RandomStream(seed, $"column {column}");
                    return Enumerable.Range(0, rows).Select(row => Draw(column % Kinds, row, random)).ToArray();
                }),
        ];
        var coin = new RandomStream(seed, "arm");
        Arm = [.. Values[Weight].Select(kg => (byte)(coin.NextUniform() < 1 / (1 + Math.Exp((75 - kg) / 15)) ? 1 : 0))];
    }

    /// <summary>[column][row].</summary>
    public double[][] Values { get; }

    public byte[] Arm { get; }

    public string[] Regions { get; } = ["north", "south", "east", "west"];

    public void Change(int column, Func<double, int, double> value) =>
        Values[column] = [.. Values[column].Select(value)];

    /// <param name="width">The columns of the whole study, if these are only its first.</param>
    public StudyResults Results(int? width = null)
    {
        var survey = new ColumnSurvey(Arm, 2, width ?? Values.Length);
        var summaries = Values.Select(
            (values, column) =>
                survey.Summarise(
                    $"c{column}",
                    column % Kinds == Region ? ColumnType.Category : ColumnType.Number,
                    Regions,
                    new ColumnValues(values)
                )
        );
        int[] armRows = [Arm.Count(arm => arm == 0), Arm.Count(arm => arm == 1)];
        return new StudyResults("registry", 0.95, "arm", ["0", "1"], "0", Arm.Length, [], [], [])
        {
            Profile = new ProfileScreen(5).Profile(0, armRows, [.. summaries]),
        };
    }

    private static double Draw(int kind, int row, RandomStream random)
    {
        var normal = random.NextNormal();
        var uniform = random.NextUniform();
        return kind switch
        {
            Weight => 75 + 15 * normal,
            Region => Math.Floor(4 * uniform * uniform),
            Cost => Math.Exp(7 + 1.2 * normal),
            Smoker => uniform < 0.3 ? 1 : 0,
            4 => uniform < 0.02 ? 1 : 0,
            5 => uniform < 0.2 ? double.NaN : Math.Round(60 + 12 * normal),
            6 => uniform < 0.6 ? 0 : Math.Exp(normal),
            7 => Math.Floor(-2 * Math.Log(1 - uniform)),
            8 => normal + (uniform < 0.2 ? 20 : 0),

            // A day of entry: every new row is later than all the old.
            _ => 18_000 + row,
        };
    }
}
