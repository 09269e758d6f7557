using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Comparison;
using Xunit.Abstractions;
using static CounterfactualDensity.Reporting.Tests.Comparison.SyntheticRegistry;

namespace CounterfactualDensity.Reporting.Tests.Comparison;

/// <summary>How often the caution about the data errs. It prints the table of docs/schedules.md.</summary>
public sealed class ShiftRateTests(ITestOutputHelper output)
{
    private static readonly OrderedDictionary<string, Action<SyntheticRegistry>> Faults = new()
    {
        ["blank in half"] = data => data.Change(Weight, (kg, row) => row % 2 == 0 ? double.NaN : kg),
        ["pounds"] = data => data.Change(Weight, (kg, _) => 2.2 * kg),
        ["cents"] = data => data.Change(Cost, (cost, _) => 100 * cost),
        ["recoded"] = data => data.Regions[0] = "N",
        ["level gone"] = data => data.Change(Region, (region, _) => region == 3 ? 2 : region),
        ["constant"] = data => data.Change(Smoker, (_, _) => 0),
        ["arms swapped"] = data => Reassign(data, (arm, _) => 1 - arm),
        ["arm halved"] = data => Reassign(data, (arm, row) => row % 2 * arm),
    };

    [Theory]
    [InlineData(100, 10, 60, "blank in half,pounds,cents,recoded,constant")]
    [InlineData(300, 10, 60, "blank in half,pounds,cents,recoded,constant,arms swapped,arm halved")]
    [InlineData(1500, 10, 40, "")]
    [InlineData(20_000, 10, 10, "")]
    [InlineData(300, 2000, 2, "blank in half,pounds,cents,recoded,constant")]
    [InlineData(1500, 2000, 1, "")]
    public void Growth_and_noise_pass_and_a_broken_export_does_not(int rows, int columns, int seeds, string found)
    {
        if (Environment.GetEnvironmentVariable("CFDENSITY_TEST_SHIFT_RATES") == "true")
            seeds = rows * columns > 100_000 ? 100 : 1000;
        var sound = new OrderedDictionary<string, int>();
        var broken = new OrderedDictionary<string, int>();
        for (var seed = 0; seed < seeds; seed++)
        {
            var before = new SyntheticRegistry(seed, rows, columns).Results();
            void Tally(OrderedDictionary<string, int> cautions, string name, StudyResults after) =>
                cautions[name] = cautions.GetValueOrDefault(name) + Math.Sign(DataShifts.Between(before, after).Count);

            var grown = rows + rows / 20;
            var next = new SyntheticRegistry(seed, grown, columns).Results();
            Tally(sound, "5% more", next);
            Tally(sound, "doubled", new SyntheticRegistry(seed, 2 * rows, columns).Results());
            Tally(sound, "fresh sample", new SyntheticRegistry(-1 - seed, rows, columns).Results());
            Tally(broken, "truncated", new SyntheticRegistry(seed, rows * 4 / 5, 10).Results());
            foreach (var (name, fault) in Faults)
            {
                var data = new SyntheticRegistry(seed, grown, 10);
                fault(data);
                Tally(broken, name, Widened(data.Results(columns), next));
            }
        }

        var rates = sound.Concat(broken).Select(tally => $"{tally.Key} {100.0 * tally.Value / seeds:0.#}%");
        output.WriteLine($"{rows} rows, {columns} columns, {seeds} seeds: {string.Join(", ", rates)}");
        Assert.All(sound, tally => Assert.True(tally.Value <= 0.02 * seeds, tally.ToString()));
        Assert.All(found == "" ? broken.Keys.ToArray() : found.Split(','), name =>
            Assert.True(broken[name] >= 0.9 * seeds, $"{name}: {broken[name]}")
        );
    }

    private static void Reassign(SyntheticRegistry data, Func<int, int, int> arm)
    {
        for (var row = 0; row < data.Arm.Length; row++)
            data.Arm[row] = (byte)arm(data.Arm[row], row);
    }

    /// <summary>The faults are all in the first ten columns, so the others need no second profile.</summary>
    private static StudyResults Widened(StudyResults narrow, StudyResults wide) =>
        narrow with
        {
            Profile = narrow.Profile! with { Columns = [.. narrow.Profile.Columns, .. wide.Profile!.Columns.Skip(10)] },
        };
}
