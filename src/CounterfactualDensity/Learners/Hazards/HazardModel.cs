using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>
/// The chance of one kind of exit in each step, given the covariates and the arm. A predictor gives a log hazard ratio
/// (Cox 1972), fitted as a Poisson regression on the baseline that each row went through. Each arm has a baseline of
/// its own, so hazards may cross, and each <see cref="HazardPeriod"/> then adjusts the effects.
/// </summary>
/// <param name="kept">For censoring, see <see cref="Redistribution"/>: [arm][step]. Otherwise empty.</param>
internal sealed class HazardModel(InnerCrossFit predictor, Stacking stack, HazardPeriod[] periods, double[][] kept)
{
    private const int FewestExits = 8;
    private const int ExitsForEachPeriod = 100;
    private const int MostPeriods = 4;

    // The scores' scale and the baseline depend on each other, and settle in a few turns.
    private const int CalibrationTurns = 3;

    // The trees take one long Newton step, which overshoots where a hazard is many times what was expected.
    private const float LargestFlexible = 3;

    public long TableBytes => periods.Sum(period => period.TableBytes);

    /// <param name="undersmooths">
    /// Whether to add the ridge. Censoring is divided by, so it must do without that noise, and gets a
    /// <see cref="Redistribution"/> instead.
    /// </param>
    public static HazardModel Fit(Spells spells, bool undersmooths, LearnerSettings settings, ulong seed)
    {
        var rows = spells.Sample.Rows;
        if (spells.Exits < FewestExits || rows.Terms < rows.Arms)
        {
            var marginal = HazardPeriod.Fit(spells, new float[rows.Count], null, null);
            return new HazardModel(InnerCrossFit.None, new Stacking(0, 0, 0), [marginal], []);
        }

        var terms = Predictor.TermsOf(spells.Sample);
        var (predictor, scored, parts) = FitPredictor(spells, terms, settings, seed);
        var stack = Calibrate(spells.Take(scored), Tamed(parts));
        var used = undersmooths ? ResidualRidge.ChooseRows(spells.Sample, scored) : scored;
        var score = stack.Apply(Tamed(undersmooths ? predictor.ForRidge(rows, used, scored, parts) : parts));
        int[] byImportance = [.. predictor.MainEffects.ByImportance(rows.Covariates, Gather.All(terms.Length - 1))];

        spells = spells.Take(used);
        var ranges = spells.Periods(Math.Clamp(spells.Exits / ExitsForEachPeriod, 1, MostPeriods));
        var periods = Array.ConvertAll(ranges, FitPeriod);
        double[][] kept = undersmooths ? [] : Array.ConvertAll(Gather.All(rows.Arms), Redistribute);
        return new HazardModel(predictor, stack, periods, kept);

        double[] Redistribute(int arm)
        {
            var inArm = Gather.Where(spells.Sample.Rows.Arm, (byte)arm);
            var own = spells.Take(inArm);
            var scores = Gather.Rows(score, inArm);
            return Redistribution.Of(
                own,
                Array.ConvertAll(periods, period => period.Predict(own.Sample.Rows, scores, arm))
            );
        }

        HazardPeriod FitPeriod(Range steps)
        {
            var (reaching, within) = spells.During(steps, keepsCut: undersmooths);
            return HazardPeriod.Fit(
                within,
                Gather.Rows(score, reaching),
                ranges.Length > 1 ? terms : null,
                undersmooths ? byImportance : null,
                undersmooths ? Gather.Rows(spells.Unseen(spells.Baseline(score), score, steps), reaching) : null
            );
        }
    }

    public static HazardModel Read(BinaryReader reader) =>
        new(InnerCrossFit.Read(reader), Stacking.Read(reader), reader.ReadEach(HazardPeriod.Read), reader.ReadMatrix());

    public void Write(BinaryWriter writer)
    {
        predictor.Write(writer);
        stack.Write(writer);
        writer.WriteEach(periods, period => period.Write(writer));
        writer.WriteMatrix(kept);
    }

    public ArmHazards Predict(RowSet rows, int arm)
    {
        var withArm = rows.WithArmAsCovariate(arm);
        var score = stack.Apply(Tamed(predictor.Predict(withArm)));
        return new ArmHazards(
            Array.ConvertAll(periods, period => period.Predict(withArm, score, arm)),
            kept.Length > 0 ? kept[arm] : []
        );
    }

    // Those most at risk leave first, which bends the baseline of all rows. A regression straightens it beforehand.
    private static (InnerCrossFit, int[], PredictionParts) FitPredictor(
        Spells spells,
        ColumnTerms[] terms,
        LearnerSettings settings,
        ulong seed
    )
    {
        var sample = spells.Exposed(spells.Baseline(new float[spells.Sample.Count]));
        var rough = new AdditiveFit(sample, terms, Loss.Poisson).Run().Predict(sample.Rows);
        var strata = Array.ConvertAll(sample.Target, exit => (byte)exit);
        return InnerCrossFit.Fit(
            spells.Exposed(spells.Baseline(rough)),
            strata,
            2,
            Loss.Poisson,
            byArm: true,
            settings,
            seed
        );
    }

    private static Stacking Calibrate(Spells spells, PredictionParts parts)
    {
        var stack = new Stacking(0, 1, 0);
        for (var turn = 0; turn < CalibrationTurns; turn++)
        {
            var sample = spells.Exposed(spells.Baseline(stack.Apply(parts)));
            stack = Stacking.Fit(sample, parts, Loss.Poisson, Stacking.LargestFactor);
        }

        return stack;
    }

    private static PredictionParts Tamed(PredictionParts parts) =>
        parts with
        {
            Flexible = Array.ConvertAll(parts.Flexible, own => Math.Clamp(own, -LargestFlexible, LargestFlexible)),
        };
}

/// <summary>Some rows' hazards of one kind of exit, under one arm.</summary>
internal sealed class ArmHazards(PeriodHazards[] periods, double[] kept)
{
    /// <summary>Writes one row's chance of the exit in each step, given that it gets there: [Steps].</summary>
    /// <param name="isCorrected">Whether with the ridge.</param>
    public void Fill(int row, bool isCorrected, Span<double> hazards)
    {
        hazards.Clear();
        var rest = hazards;
        foreach (var period in periods)
        {
            VectorMath.AddScaled(rest, (isCorrected ? period.Corrected : period.Plain)[row], period.Baseline);
            rest = rest[period.Baseline.Length..];
        }

        for (var step = 0; step < kept.Length; step++)
            hazards[step] = 1 - (1 - hazards[step]) * kept[step];
    }
}
