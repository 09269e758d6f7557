using static CounterfactualDensity.Benchmarks.PerformancePage;

namespace CounterfactualDensity.Benchmarks;

/// <summary>What contributors hold a change to. The benchmark prints this table last.</summary>
internal static class Targets
{
    public static string[][] Of(Results results)
    {
        return
        [
            ["Figure", "Measured", "Target", "Met"],
            AtLeast("ACTG 175: times faster than the recipe on ranger", Ratio(Work.Ranger, Work.Paper), 150),
            AtMost("ACTG 175: peak MB", results.Megabytes(Work.Paper), 400),
            AtMost(
                "ACTG 175: time added by 20 projections and five effects, over the default's",
                Ratio(Work.PaperInFull, Work.Paper) - 1,
                1
            ),
            AtLeast(
                "100,000 rows: times faster than scikit-learn's nuisances alone",
                Ratio(Work.Sklearn, Work.Medium),
                20
            ),
            AtMost("1 million rows: time over that of 100,000", Ratio(Work.Million, Work.Medium), 6),
            AtMost("1 million rows: peak MB", results.Megabytes(Work.Million), 1500),
            AtMost("10 million rows: time over that of 1 million", Ratio(Work.TenMillion, Work.Million), 10),
            AtMost("10 million rows: peak MB", results.Megabytes(Work.TenMillion), 2000),
            AtMost("10 subgroups: time over that of none", Ratio(Work.MediumInSubgroups, Work.Medium), 1.5),
            AtMost("20 outcomes: time over that of one", Ratio(Work.TwentyOutcomes, Work.OneOutcome), 15),
            AtMost("An unchanged study: time over that of the first run", Ratio(Work.MediumAgain, Work.Medium), 0.1),
            AtLeast("Two one-thread workers: times faster than one", Ratio(Work.OneWorker, Work.TwoWorkers), 1.7),
            AtLeast("That study on one worker: seconds", results.Seconds(Work.OneWorker), 60),
            AtMost("The cluster: time over that of the embedded run", Ratio(Work.TwoWorkers, Work.Embedded), 1.2),
            AtMost("The same for many small analyses", Ratio(Work.SmallOnWorkers, Work.SmallEmbedded), 1.5),
            AtLeast("Reading 10 million rows: MB a second", results.Value(Work.ReadingRate), 150),
            AtMost("The registry example: MB in its store", results.Value(Work.SmallStore), 200),
            AtMost("The registry example: peak MB", results.Megabytes(Work.SmallEmbedded), 700),
            AtMost("100,000 tasks: the coordinator's peak MB", results.Value(Work.CoordinatorMemory), 500),
            AtMost("100,000 tasks: time for each over that among 25,000", results.Value(Work.TaskTimeGrowth), 1.25),
            AtMost(
                "ACIC 2016, instances 1 to 3: root mean square error of the mean difference",
                results.Value(Work.AcicError),
                0.1
            ),
            AtMost(
                "ACIC 2016, 34 settings: root mean square error of the effect on the treated",
                results.Value(Work.AcicTreatedError),
                0.02
            ),
            AtLeast("ACIC 2016, 34 settings: intervals that cover", results.Value(Work.AcicTreatedCovers), 31),
            AtMost(
                "ACTG 175: time with three sensitivity odds over that with none",
                results.Value(Work.PaperOddsCost),
                1.3
            ),
            AtMost(
                "100,000 rows: time with three sensitivity odds over that with none",
                results.Value(Work.MediumOddsCost),
                1.3
            ),
            AtMost(
                "100,000 rows: time of a censored outcome over that of an ordinary one",
                results.Value(Work.EventCost),
                2.5
            ),
            AtMost("1 million rows with a censored outcome: peak MB", results.Megabytes(Work.MillionEvent), 1500),
            AtMost($"{Work.Wide}: time over the sparse ridge's", Ratio(Work.Wide, Work.SparseRidge), 2),
            AtMost($"{Work.Wide}: peak MB", results.Megabytes(Work.Wide), 1200),
            AtMost($"{Work.WideMillion}: time over that of 100,000", Ratio(Work.WideMillion, Work.Wide), 10),
            AtMost($"{Work.WideMillion}: peak MB", results.Megabytes(Work.WideMillion), 4000),
            AtMost("The simulator's error for one worker, in percent", SimulatorError(Work.OneWorker), 15),
            AtMost("The simulator's error for two workers, in percent", SimulatorError(Work.TwoWorkers), 15),
            Gain(Work.TenMillion, 100, 15),
            Gain(Work.ManyAnalyses, 100, 80),
            Gain(Work.ManyAnalyses, 1000, 500),
        ];

        double Ratio(string work, string other) => results.Seconds(work) / results.Seconds(other);

        double SimulatorError(string work) =>
            100 * Math.Abs(results.Value(Work.Simulated(work)) / results.Seconds(work) - 1);

        string[] Gain(string work, int workers, double target) =>
            AtLeast(
                $"Simulated, {work}: {workers:N0} workers over one",
                results.Value(Work.Gain(work, workers)),
                target
            );
    }

    private static string[] AtLeast(string figure, double measured, double target) =>
        Line(figure, measured, $"at least {Short(target)}", measured >= target);

    private static string[] AtMost(string figure, double measured, double target) =>
        Line(figure, measured, $"at most {Short(target)}", measured <= target);

    private static string[] Line(string figure, double measured, string target, bool met) =>
        double.IsNaN(measured)
            ? [figure, "not measured", target, ""]
            : [figure, Short(measured), target, met ? "yes" : "**no**"];
}
