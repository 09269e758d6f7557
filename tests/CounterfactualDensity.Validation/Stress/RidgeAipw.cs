using CounterfactualDensity.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace CounterfactualDensity.Validation.Stress;

/// <summary>
/// The plain method for a mean difference: cross-fitted AIPW with a ridge logistic propensity at the marginal
/// likelihood's penalty, and one linear outcome model for all arms at a hundredth of its own.
/// </summary>
internal static class RidgeAipw
{
    private const int Folds = 5;
    private const double Lightness = 0.01;

    /// <summary>Arm 1 less arm 0.</summary>
    public static Estimate MeanDifference(StressStudy study, int[] categorical)
    {
        var arms = study.Arm.Max() + 1;
        var (x, terms) = Encode(study.Covariates, categorical, arms);
        var unit = study.Cluster ?? Gather.All(x.Length);
        var random = new RandomStream(0, "ridge folds");
        var foldOfUnit = Array.ConvertAll(Gather.All(unit.Max() + 1), index => index % Folds);
        random.Shuffle(foldOfUnit.AsSpan());
        var scores = new double[x.Length];
        for (var fold = 0; fold < Folds; fold++)
        {
            var training = Gather.Where(x.Length, row => foldOfUnit[unit[row]] != fold);
            var seen = Array.FindAll(training, row => !double.IsNaN(study.Y[row]));
            SparseRow[] withArm = [.. seen.Select(row => InArm(x[row], study.Arm[row]))];
            var outcome = new RidgeRegression(withArm, Gather.Rows(study.Y, seen), terms, arms, logistic: false);
            outcome.Fit(Lightness * outcome.ChoosePenalty());
            var control = ChanceOf(0, training);
            var treated = arms == 2 && seen.Length == training.Length ? null : ChanceOf(1, training);
            foreach (var row in Gather.Where(x.Length, row => foldOfUnit[unit[row]] == fold))
            {
                var ofControl = control.Predict(x[row]);
                var ofTreated = treated?.Predict(x[row]) ?? 1 - ofControl;
                scores[row] = Score(row, 1, ofTreated, outcome) - Score(row, 0, ofControl, outcome);
            }
        }

        return Interval(scores, unit);

        bool IsSeenIn(int row, int arm) => study.Arm[row] == arm && !double.IsNaN(study.Y[row]);

        RidgeRegression ChanceOf(int arm, int[] training)
        {
            var target = Array.ConvertAll(training, row => IsSeenIn(row, arm) ? 1.0 : 0);
            var model = new RidgeRegression(Gather.Rows(x, training), target, terms, arms, logistic: true);
            model.ChoosePenalty();
            return model;
        }

        double Score(int row, int arm, double chance, RidgeRegression outcome)
        {
            var predicted = outcome.Predict(InArm(x[row], arm));
            return predicted + (IsSeenIn(row, arm) ? (study.Y[row] - predicted) / Math.Max(chance, 1e-4) : 0);
        }
    }

    private static Estimate Interval(double[] scores, int[] unit)
    {
        var mean = scores.Average();
        var totals = new double[unit.Max() + 1];
        for (var row = 0; row < scores.Length; row++)
            totals[unit[row]] += scores[row] - mean;
        var error = totals.StandardDeviation() * Math.Sqrt(totals.Length) / scores.Length;
        var margin = error * StudentT.InvCDF(0, 1, totals.Length - 1, 0.975);
        return new Estimate(mean, error, mean - margin, mean + margin, double.NaN);
    }

    // Term 0 is the intercept, and the next ones are kept for the other arms.
    private static SparseRow InArm(SparseRow row, int arm) =>
        arm == 0 ? row : new SparseRow([.. row.Terms, arm], [.. row.Values, 1]);

    // An indicator for each level, flags as they are, and other numbers standardised.
    private static (SparseRow[] Rows, int Terms) Encode(double[][] covariates, int[] categorical, int first)
    {
        var entries = Array.ConvertAll(covariates[0], _ => new List<(int Term, double Value)> { (0, 1) });
        foreach (var (index, column) in covariates.Index())
        {
            var isCategory = categorical.Contains(index);
            var isFlag = Array.TrueForAll(column, value => value is 0 or 1);
            var (mean, deviation) = isFlag ? (0, 1) : column.MeanStandardDeviation();
            for (var row = 0; row < column.Length; row++)
            {
                if (isCategory)
                    entries[row].Add((first + (int)column[row], 1));
                else if (column[row] != mean)
                    entries[row].Add((first, (column[row] - mean) / deviation));
            }

            first += isCategory ? (int)column.Max() + 1 : 1;
        }

        var rows = Array.ConvertAll(entries, own => new SparseRow(
            [.. own.Select(entry => entry.Term)],
            [.. own.Select(entry => entry.Value)]
        ));
        return (rows, first);
    }
}
