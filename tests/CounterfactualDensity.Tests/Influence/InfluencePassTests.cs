using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Tests.Learners;

namespace CounterfactualDensity.Tests.Influence;

public class InfluencePassTests
{
    // Weights, clusters, missing outcomes, an atom, and values on both sides of the range.
    internal static readonly Cohort Awkward = Build();
    internal static readonly Nuisances Models = Awkward.Train();

    [Fact]
    public void The_sums_match_a_loop_over_clusters_with_features_written_out()
    {
        const double Clip = 0.2;
        var (rows, y, grid) = Awkward;
        var members = Awkward.All.Where(row => row % 3 != 0).ToArray();
        var sums = Run(Clip, members)[0].Influence;

        var nuisances = new RowNuisances(Awkward, Models, Clip);
        double[] Psi(int row) =>
            [
                .. Enumerable
                    .Range(0, 2)
                    .SelectMany(arm =>
                        nuisances
                            .Mu(row, arm)
                            .Select(
                                (mu, feature) =>
                                    mu
                                    + (
                                        nuisances.Inverse(row, arm) is var inverse and > 0
                                            ? inverse * (grid.FeaturesOf(y[row])[feature] - mu)
                                            : 0
                                    )
                            )
                    ),
            ];
        var units = members
            .Where(row => rows.Weight![row] > 0)
            .GroupBy(row => rows.Cluster![row])
            .Select(cluster =>
                (
                    Weight: cluster.Sum(row => rows.Weight![row]),
                    Sum: cluster
                        .Select(row => Psi(row).Select(psi => rows.Weight![row] * psi))
                        .Aggregate((left, right) => left.Zip(right, (a, b) => a + b))
                        .ToArray()
                )
            )
            .ToArray();

        Assert.Equal(units.Length, sums.Units);
        Assert.Equal(units.Sum(unit => unit.Weight * unit.Weight), sums.SquaredWeight, 1e-8);
        Assert.Equal(
            members.Count(row => rows.Weight![row] > 0 && rows.Arm[row] == 1 && !double.IsNaN(y[row])),
            sums.ObservedRows(1)
        );
        for (var row = 0; row < sums.Size; row++)
        {
            Assert.Equal(units.Sum(unit => unit.Sum[row]), sums.Psi[row], 1e-8);
            Assert.Equal(units.Sum(unit => unit.Weight * unit.Sum[row]), sums.WeightedPsi[row], 1e-7);
            for (var column = row; column >= 0; column -= 7)
                Assert.Equal(
                    units.Sum(unit => unit.Sum[row] * unit.Sum[column]),
                    sums.Products[OuterProducts.Index(row, column)],
                    1e-6
                );
        }
    }

    [Fact]
    public void Masses_add_up_to_one_without_variance()
    {
        var grid = Awkward.Grid;
        var fit = new CrossFit(
            Awkward.Grid,
            [
                [Awkward.Pass(Models).Influence],
            ]
        );
        var quadrature = new Quadrature(grid);
        var everything = quadrature.Coefficients(Array.ConvertAll(quadrature.Nodes, _ => 1.0));
        everything.AsSpan(grid.AtomFeature(0)..grid.ValueFeature).Fill(1);
        var total = fit.MeanOf(1, everything);
        Assert.Equal(1, total.Value, 1e-12);
        Assert.Equal(0, fit.StandardError(total.Gradient), 1e-7);
        Assert.Equal(1, fit.Pooled.PlugInOf(0).ToArray().Zip(everything).Sum(pair => pair.First * pair.Second), 1e-12);
    }

    [Fact]
    public void A_subgroups_bits_do_not_depend_on_the_others()
    {
        int[] some = [.. Awkward.All.Where(row => row % 5 < 2)];
        var alone = Run(0.01, some)[0];
        var together = Run(0.01, Awkward.All, [], some);
        Assert.Equal(Cohort.Bytes(alone.Influence.Write), Cohort.Bytes(together[2].Influence.Write));
        Assert.Equal(Cohort.Bytes(alone.Diagnostics.Write), Cohort.Bytes(together[2].Diagnostics.Write));
        Assert.Equal(0, together[1].Influence.Rows);
        Assert.Empty(Awkward.Judge(together[1].Diagnostics));
    }

    [Fact]
    public void Stored_shards_add_up_to_the_whole()
    {
        var whole = Awkward.Pass(Models);
        SubgroupSums[] shards =
        [
            Awkward.Take(Awkward.All[..400]).Pass(Models),
            Awkward.Take(Awkward.All[400..]).Pass(Models),
        ];
        var influence = InfluenceSums.Total(
            shards.Select(shard => Cohort.RoundTrip(shard.Influence.Write, InfluenceSums.Read))
        );
        var diagnostics = DiagnosticSums.Total(
            shards.Select(shard => Cohort.RoundTrip(shard.Diagnostics.Write, DiagnosticSums.Read))
        );
        Assert.Equal(whole.Influence.Products, influence.Products, (left, right) => Math.Abs(left - right) < 1e-6);
        Assert.Equal(Awkward.Judge(whole.Diagnostics), Awkward.Judge(diagnostics), (left, right) =>
            left.Name == right.Name && Math.Abs(left.Value - right.Value) < 1e-8
        );
    }

    [Fact]
    public void A_subgroup_out_of_order_is_refused() => Assert.Throws<ArgumentException>(() => Run(0.01, [5, 2]));

    [Fact]
    public void A_known_propensity_is_not_clipped()
    {
        var cohort = Cohort.Confounded(200);
        var known = TreatmentModel.Fit(cohort.Rows, [0.995, 0.005], Cohort.Boosted, 1);
        var sums = cohort
            .Pass(new Nuisances(known, OutcomeModel.Fit(cohort.Rows, cohort.Y, cohort.Grid, known, Cohort.Boosted, 1)))
            .Influence;
        Assert.Equal(200 * sums.ObservedRows(1), sums.ArmWeight[1], 1e-6);
    }

    private static SubgroupSums[] Run(double clip, params int[][] subgroups) =>
        InfluencePass.Run(Awkward.Rows, Awkward.Y, Awkward.Grid, Models, new AipwScore(clip), subgroups);

    private static Cohort Build()
    {
        var source = Cohort.Confounded(700);
        double[] y =
        [
            .. source.Y.Select(
                (value, row) =>
                    row % 11 == 0 ? double.NaN
                    : row % 7 == 0 ? 0
                    : value
            ),
        ];
        var rows = source.Rows with
        {
            Weight = [.. source.All.Select(row => row % 13 / 6.0)],
            Cluster = [.. source.All.Select(row => row / 4)],
        };
        return new Cohort(rows, y, GridChoice.Choose(y, OutcomeTransform.None, (0, 5), [0], 15));
    }
}
