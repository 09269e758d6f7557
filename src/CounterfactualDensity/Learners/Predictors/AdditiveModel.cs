using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>
/// A penalised linear or logistic regression, score(x) = intercept + sum over covariates of table[code]. It is fitted
/// by coordinate descent on histograms, so a sweep costs rows * covariates however many terms there are.
/// </summary>
internal sealed class AdditiveModel(float intercept, float[][] tables)
{
    private const int MostSweeps = 16;
    private const double LongestStep = 1.5;

    /// <param name="terms">[covariate][term].</param>
    public static AdditiveModel Fit(Sample sample, AdditiveTerm[][] terms, Loss loss)
    {
        var columns = sample.Rows.Covariates;
        var (weight, sum) = sample.Totals();
        var intercept = loss == Loss.Logistic ? Math.Log((sum + 0.5) / (weight - sum + 0.5)) : sum / weight;
        var score = new float[sample.Count];
        var slope = new float[sample.Count];
        var curvature = new float[sample.Count];
        Array.Fill(score, (float)intercept);
        var tables = Array.ConvertAll(columns, column => new float[column.Bins.Count]);
        var coefficients = Array.ConvertAll(terms, own => new double[own.Length]);
        var histogram = new double[512];
        var change = new float[256];
        var designEffect = sample.DesignEffect();
        for (var sweep = 0; sweep < MostSweeps; sweep++)
        {
            loss.Derivatives(sample, score, slope, curvature);
            var noise = designEffect * (loss == Loss.Logistic ? 1 : Math.Max(loss.Mean(sample, score), 1e-6));
            var gain = 0.0;
            for (var index = 0; index < columns.Length; index++)
            {
                if (terms[index].Length == 0)
                    continue;
                var table = tables[index];
                Array.Clear(histogram, 0, 2 * table.Length);
                Array.Clear(change, 0, table.Length);
                Accumulate(columns[index].Codes, slope, curvature, histogram);
                var own = Update(terms[index], coefficients[index], histogram, noise, change);
                if (own == 0)
                    continue;
                gain += own;
                Apply(columns[index].Codes, change, score, slope, curvature);
                for (var code = 0; code < table.Length; code++)
                    table[code] += change[code];
            }

            if (gain < 0.5 * noise)
                break;
        }

        // A covariate without a term only shifts the intercept, and need not be looked up.
        for (var index = 0; index < tables.Length; index++)
        {
            if (!tables[index].AsSpan().ContainsAnyExcept(tables[index][0]))
            {
                intercept += tables[index][0];
                tables[index] = [];
            }
        }

        return new AdditiveModel((float)intercept, tables);
    }

    public static AdditiveModel Read(BinaryReader reader) =>
        new(reader.ReadSingle(), reader.ReadEach(ArrayStorage.ReadArray<float>));

    public void Write(BinaryWriter writer)
    {
        writer.Write(intercept);
        writer.WriteEach(tables, writer.WriteArray);
    }

    public float[] Predict(RowSet rows)
    {
        var score = new float[rows.Count];
        Array.Fill(score, intercept);
        for (var index = 0; index < tables.Length; index++)
        {
            var table = tables[index];
            var codes = rows.Covariates[index].Codes;
            if (table.Length == 0)
                continue;
            for (var row = 0; row < score.Length; row++)
                score[row] += table[codes[row]];
        }

        return score;
    }

    // histogram: [2 * code] is the slope and [2 * code + 1] the curvature.
    private static void Accumulate(byte[] codes, float[] slope, float[] curvature, double[] histogram)
    {
        for (var row = 0; row < codes.Length; row++)
        {
            var place = 2 * codes[row];
            histogram[place] += slope[row];
            histogram[place + 1] += curvature[row];
        }
    }

    private static void Apply(byte[] codes, float[] change, float[] score, float[] slope, float[] curvature)
    {
        for (var row = 0; row < codes.Length; row++)
        {
            var step = change[codes[row]];
            score[row] += step;
            slope[row] -= curvature[row] * step;
        }
    }

    // Each coefficient takes the garrote's value, b (1 - hurdle / z^2)+ with b its ridge estimate: noise is set to zero
    // and a clear effect is hardly shrunk. Returns the curvature-weighted squared change in the scores.
    private static double Update(
        AdditiveTerm[] terms,
        double[] coefficients,
        double[] histogram,
        double noise,
        float[] change
    )
    {
        var totalSlope = 0.0;
        var totalCurvature = 0.0;
        var gain = 0.0;
        var codes = terms[0].Values.Length;
        for (var code = 0; code < codes; code++)
        {
            totalSlope += histogram[2 * code];
            totalCurvature = totalCurvature + histogram[2 * code + 1];
        }
        for (var term = 0; term < terms.Length; term++)
        {
            var values = terms[term].Values;
            var slope = 0.0;
            var first = 0.0;
            var second = 0.0;
            for (var code = 0; code < codes; code++)
            {
                slope += histogram[2 * code] * values[code];
                first += histogram[2 * code + 1] * values[code];
                second += histogram[2 * code + 1] * values[code] * values[code];
            }

            var mean = first / totalCurvature;
            var information = Math.Max(second - first * mean, 0);
            var evidence = slope - mean * totalSlope + information * coefficients[term];
            var shortfall = terms[term].Threshold * noise * (information + 0.25 * noise);
            var wanted =
                evidence * evidence > shortfall ? (evidence - shortfall / evidence) / (information + 0.5 * noise) : 0;
            var step = Math.Clamp(wanted - coefficients[term], -LongestStep, LongestStep);
            if (step == 0)
                continue;
            coefficients[term] += step;
            gain += step * step * information;
            for (var code = 0; code < codes; code++)
            {
                var moved = step * (values[code] - mean);
                change[code] += (float)moved;
                histogram[2 * code] -= histogram[2 * code + 1] * moved;
            }
        }

        // The intercept's own step rides in the same table.
        var shift = (float)Math.Clamp(totalSlope / totalCurvature, -LongestStep, LongestStep);
        for (var code = 0; code < codes; code++)
            change[code] += shift;
        return gain;
    }
}
