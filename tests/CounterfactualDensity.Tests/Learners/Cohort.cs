using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Simulation;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Tests.Learners;

/// <summary>Rows and an outcome, ready to cross-fit.</summary>
internal sealed record Cohort(RowSet Rows, double[] Y, OutcomeGrid Grid)
{
    public static LearnerSettings Boosted { get; } = new(LearnerKind.BoostedForest, Boosting.Available());

    public int[] All => [.. Enumerable.Range(0, Rows.Count)];

    public static Cohort Of(double[][] covariates, byte[] arm, double[] y, int arms = 2) =>
        new(
            new RowSet([.. covariates.Select(values => Binning.OfNumbers(values))], arm, arms, null, null),
            y,
            GridChoice.Choose(y, null, null, null, 15)
        );

    public static Cohort Shape(int rows, long seed)
    {
        var sample = SimulationDesign.Shape.Sample(rows, seed);
        return Of(sample.Covariates, sample.Arm, sample.Y) with
        {
            Grid = GridChoice.Choose(sample.Y, OutcomeTransform.None, (0, 1), null, 15),
        };
    }

    /// <summary>Uniform covariates, and an arm and an outcome drawn from them.</summary>
    public static Cohort Draw(
        int rows,
        int covariates,
        Func<double[], RandomStream, (int Arm, double Y)> draw,
        int arms = 2,
        long seed = 1
    )
    {
        var random = new RandomStream(seed, "cohort");
        var x = Enumerable
            .Range(0, rows)
            .Select(_ => Enumerable.Range(0, covariates).Select(_ => random.NextUniform()).ToArray())
            .ToArray();
        var drawn = x.Select(row => draw(row, random)).ToArray();
        var columns = Enumerable
            .Range(0, covariates)
            .Select(column => x.Select(row => row[column]).ToArray())
            .ToArray();
        return Of(columns, [.. drawn.Select(row => (byte)row.Arm)], [.. drawn.Select(row => row.Y)], arms);
    }

    /// <summary>Confounded by the first covariate. The arm adds 1 to the outcome.</summary>
    public static Cohort Confounded(int rows, int covariates = 3, long seed = 1) =>
        Draw(
            rows,
            covariates,
            (x, random) =>
            {
                var arm = random.NextUniform() < 0.2 + 0.6 * x[0] ? 1 : 0;
                return (arm, arm + 4 * x[0] + random.NextNormal());
            },
            seed: seed
        );

    public static byte[] Bytes(Action<BinaryWriter> write)
    {
        using var stream = new MemoryStream();
        using (var writer = new BinaryWriter(stream))
            write(writer);
        return stream.ToArray();
    }

    public static T RoundTrip<T>(Action<BinaryWriter> write, Func<BinaryReader, T> read)
    {
        using var reader = new BinaryReader(new MemoryStream(Bytes(write)));
        var value = read(reader);
        Assert.Equal(reader.BaseStream.Length, reader.BaseStream.Position);
        return value;
    }

    public static Estimate Difference(CrossFit fit, int arm = 1) => Means.Difference(fit, arm, 0, 0.95).Estimate;

    public static void AssertNear(double truth, Estimate estimate) =>
        Assert.InRange(estimate.Value, truth - 3 * estimate.StandardError, truth + 3 * estimate.StandardError);

    public Cohort Take(int[] rows) => new(Rows.Take(rows), Gather.Rows(Y, rows), Grid);

    public SubgroupFit Fit(CrossFitSettings? settings = null, int threads = 1) =>
        FitSubgroups([All], settings, threads)[0];

    public SubgroupFit[] FitSubgroups(int[][] subgroups, CrossFitSettings? settings = null, int threads = 1)
    {
        var order = RowOrder.Shuffle(Rows.Count, Rows.Cluster);
        var (rows, y, _) = Take(order);
        var members = Array.ConvertAll(subgroups, own => own.ToHashSet());
        return new InMemoryCrossFit(rows, y, Grid, settings ?? new CrossFitSettings()).Run(
            [.. members.Select(own => (Func<int, bool>)(row => own.Contains(order[row])))],
            threads
        );
    }

    public Nuisances Train(LearnerSettings? settings = null)
    {
        var treatment = TreatmentModel.Fit(Rows, null, settings ?? Boosted, 1);
        return new Nuisances(treatment, OutcomeModel.Fit(Rows, Y, Grid, treatment, settings ?? Boosted, 1));
    }

    public SubgroupSums Pass(Nuisances models) =>
        InfluencePass.Run(Rows, Y, Grid, models, new AipwScore(0.01), [All])[0];

    public IReadOnlyList<Check> Judge(DiagnosticSums sums) =>
        Checks.Of(sums, [.. Rows.Covariates.Select((_, index) => FormattableString.Invariant($"x{index}"))]);

    public string[] Cautions(DiagnosticSums sums) =>
        [.. Judge(sums).Where(check => check.Caution is not null).Select(check => check.Name).Distinct()];
}
