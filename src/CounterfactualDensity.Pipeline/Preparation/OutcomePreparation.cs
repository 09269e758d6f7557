using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>Chooses an outcome's grid and counts its values, or says why it cannot be analysed.</summary>
internal sealed class OutcomePreparation(
    Cohort cohort,
    IReadOnlyList<Partition> partitions,
    ShardWriter shards,
    int largestModelSize
)
{
    private const int MostLimits = 12;

    public PreparedOutcome Prepare(string name, TableColumn column, double[] values, OutcomeSpec spec)
    {
        double[] limits = [.. column.Limits.Lower, .. column.Limits.Upper];
        var fault =
            limits.Length > MostLimits
                ? $"The outcome '{name}' has more than {MostLimits} detection limits, as censored times do. "
                    + "Give it one limit at each end, or give the times an event column."
                : ConstantFault(name, values);
        var prepared = Prepare(name, values, fault, () =>
            (
                GridChoice.Choose(
                    values,
                    spec.Transform,
                    spec.Range is null ? null : (spec.Range.Low, spec.Range.High),
                    spec.Levels?.Select((_, place) => (double)place).ToArray() ?? spec.Atoms,
                    largestModelSize,
                    limits
                ),
                values
            )
        );
        return prepared.Failure is null ? prepared with { Limits = column.Limits } : prepared;
    }

    public PreparedOutcome Prepare(string name, FollowUpColumns followUp, OutcomeSpec spec) =>
        Prepare(name, followUp.Times, null, () =>
        {
            var (grid, coded) = EventTimes.Of(
                followUp.Times,
                followUp.Causes,
                spec.Horizon!.Value,
                spec.RiskTimes(),
                largestModelSize
            );
            return (grid, coded);
        });

    private PreparedOutcome Prepare(
        string name,
        double[] values,
        string? fault,
        Func<(OutcomeGrid Grid, double[] Stored)> choose
    )
    {
        int[][] observed =
        [
            .. CountObserved(values, null),
            .. partitions.SelectMany(partition => CountObserved(values, partition)),
        ];
        var failure =
            observed[0].Sum() == 0
                ? $"The outcome '{name}' is missing in every row."
                : fault ?? ArmFault(name, observed[0]);
        if (failure is not null)
            return new PreparedOutcome(name, failure, null, null, observed);

        try
        {
            var (grid, stored) = choose();
            return new PreparedOutcome(name, null, shards.Write(stored), grid, observed)
            {
                IsNeverNegative = !Array.Exists(values, value => value < 0),
                AtomRows = Array.ConvertAll(grid.Atoms, atom => stored.AsSpan().Count(atom)),
            };
        }
        catch (UnusableOutcomeException error)
        {
            return new PreparedOutcome(
                name,
                $"The outcome '{name}' cannot be analysed. {error.Message}",
                null,
                null,
                observed
            );
        }
    }

    private static string? ConstantFault(string name, double[] values)
    {
        var first = Array.Find(values, value => !double.IsNaN(value));
        return Array.TrueForAll(values, value => double.IsNaN(value) || value == first)
            ? $"The outcome '{name}' is constant: every row has the same value."
            : null;
    }

    private string? ArmFault(string name, int[] observed)
    {
        var arm = Array.FindIndex(observed, rows => rows < cohort.FewestRows);
        return arm < 0
            ? null
            : $"The outcome '{name}' is observed in too few rows of {ArmNames.Mention(cohort.Arms[arm])}: "
                + $"at least {cohort.FewestRows} are needed.";
    }

    private int[][] CountObserved(double[] values, Partition? partition)
    {
        var counts = Enumerable
            .Range(0, partition?.Labels.Length ?? 1)
            .Select(_ => new int[cohort.Arms.Length])
            .ToArray();
        for (var row = 0; row < values.Length; row++)
        {
            var code = partition?.Codes[row] ?? 0;
            if (code != PreparedData.Nowhere && !double.IsNaN(values[row]))
                counts[code][cohort.Arm[row]]++;
        }

        return counts;
    }
}
