using CounterfactualDensity.Inference;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>
/// In an unadjusted study, the mean less all that is shown counts a withheld point mass, and so does its standard
/// error. Both are rounded to what <c>minimum_cell</c> rows at that value would move them by. A difference is made of
/// the rounded means, so that it tells no more than they do.
/// </summary>
internal sealed class MeanRounding(AnalysisCells cells)
{
    public bool Applies(string label) =>
        cells.IsUnadjusted(cells.ArmOf(label))
        && cells.Shown(label) is { } arm
        && (HiddenAtoms(arm).Any() || HasRareTime(arm));

    /// <summary>Null unless the row is a mean or a difference of means, with its interval.</summary>
    public EstimateRow? Of(EstimateRow row)
    {
        var isDifference = row.Estimand == Estimands.MeanDifference;
        if (!isDifference && row.Estimand != Estimands.Mean)
            return null;

        var reference = isDifference ? OfArm(row.Reference) : new RoundedMean(0, 0, 0, 0);
        if (OfArm(row.Arm) is not { } own || reference is null)
            return null;
        if (row is not { Estimate: { } exact, Se: > 0 and var exactError, Lower: { } lower, Upper: { } upper })
            return null;

        var value = Rounding.Tidy(own.Value - reference.Value);
        var slack = (own.Step + reference.Step) / 2;

        // Arms that share clusters are not independent.
        var dependence = Math.Round(exactError / double.Hypot(own.ExactError, reference.ExactError), 2);
        var error = dependence * double.Hypot(own.Error, reference.Error);
        return new EstimateRow(row.Arm, row.Reference, row.Estimand, row.Model, row.Term)
        {
            Estimate = value,
            Se = error,
            Lower = value - Margin(exact - lower),
            Upper = value + Margin(upper - exact),
            PValue = isDifference ? Student(row).PValue(Math.Max(Math.Abs(value) - slack, 0) / error) : null,
            Status = ResultStatus.Caution,
            Note = $"{Reasons.Rounded(Rounding.Tidy(slack), cells.Minimum)} {row.Note}".TrimEnd(),
        };

        // The exact margin holds the skewness, which would count the rare value too.
        double Margin(double exactMargin) => slack + error * Rounding.Up(exactMargin / exactError, 0.1);
    }

    private static IEnumerable<double> HiddenAtoms(ArmCells arm) =>
        arm.Grid.Atoms.Where((_, atom) => arm.HiddenSlots.Contains(arm.Grid.Cells + atom));

    // With times in whole years, the restricted mean less the risks that are shown counts a withheld year's events.
    private static bool HasRareTime(ArmCells arm) => arm.Grid.Timeline is not null && arm.HasRareHeap;

    /// <summary>How far a withheld row lies from the mean, and how far it could be from where it is.</summary>
    private static (double Reach, double Move) Withheld(ArmCells arm, double mean)
    {
        var grid = arm.Grid;
        if (!HiddenAtoms(arm).Any())
        {
            var horizon = grid.Timeline!.Horizon;
            return (Math.Max(mean, horizon - mean), horizon * Enumerable.Range(0, grid.Cells).Max(grid.Width));
        }

        // It could otherwise be anywhere under the density, or elsewhere in its pool.
        var reach = HiddenAtoms(arm).Max(value => Math.Abs(value - mean));
        return (reach, grid.HasDensity ? reach : arm.Pools.Max(pool => pool.Interval.High - grid.Atoms[pool.First]));
    }

    private StudentLaw Student(EstimateRow row) =>
        new(new[] { row.Arm, row.Reference }.Min(arm => cells.Draft.Counts[cells.ArmOf(arm)].DegreesOfFreedom));

    private RoundedMean? OfArm(string label)
    {
        var row = cells.Draft.Result.Estimates.First(row => row.Estimand == Estimands.Mean && row.Arm == label);
        if (row is not { Estimate: { } mean, Se: { } error })
            return null;
        if (!Applies(label))
            return new RoundedMean(mean, error, error, 0);

        var arm = cells.Shown(label)!;
        var (reach, move) = Withheld(arm, mean);
        var rows = arm.Counts.Observed;
        var step = Rounding.UpToOneDigit(cells.Minimum * move / rows);
        if (!(step > 0 && error > 0))
            return null;

        // se^2 = sum of (y - mean)^2 / n^2, so a row that moves the mean by d moves se by d (y - mean) / (n se).
        var errorStep = Rounding.UpToOneDigit(step * Math.Min(1, reach / (rows * error)));
        return new RoundedMean(Rounding.Nearest(mean, step), Rounding.Up(error, errorStep), error, step);
    }

    /// <param name="Step">Zero if the mean is exact.</param>
    private sealed record RoundedMean(double Value, double Error, double ExactError, double Step);
}
