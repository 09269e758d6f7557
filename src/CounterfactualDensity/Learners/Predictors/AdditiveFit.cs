using System.Runtime.CompilerServices;

namespace CounterfactualDensity.Learners;

/// <summary>
/// Fits an <see cref="AdditiveModel"/> by coordinate descent on histograms, so that a sweep costs one visit to each
/// stored cell however many terms there are. Every step is taken as if the intercept moved with it, and the intercept
/// catches up once a sweep. That is what lets a sparse column leave its other rows alone.
/// </summary>
internal sealed class AdditiveFit
{
    private const int MostSweeps = 16;
    private const double LongestStep = 1.5;
    private const double LineThreshold = 1.5;
    private const double LevelThreshold = 2.5;
    private const double CosineThreshold = 5;

    // A category with more levels than this, such as a practice, has a spread of its own.
    private const int FewLevels = 12;

    private readonly Sample _sample;
    private readonly Loss _loss;
    private readonly ColumnFit[] _columns;
    private readonly List<TermGroup> _groups;
    private readonly float[] _prediction;
    private readonly float[] _slope;
    private readonly float[] _curvature;
    private readonly double[] _histogram;
    private readonly float[] _change;
    private double _intercept;
    private double _totalSlope;
    private double _totalCurvature;
    private double _noise;

    public AdditiveFit(Sample sample, ColumnTerms[] terms, Loss loss)
    {
        _sample = sample;
        _loss = loss;
        var lines = new TermGroup(LineThreshold);
        var cosines = new TermGroup(CosineThreshold);
        var flags = new TermGroup(LineThreshold);
        var levels = new TermGroup(LevelThreshold);
        _groups = [lines, cosines, flags, levels];
        _columns = new ColumnFit[terms.Length];
        for (var index = 0; index < terms.Length; index++)
        {
            var column = sample.Rows.Covariates[index];
            var indicators = column.Bins.Count > 3 && column.Bins.IsCategorical ? levels : flags;
            if (terms[index].Indicators.Length > FewLevels)
            {
                indicators = new TermGroup(LevelThreshold);
                _groups.Add(indicators);
            }

            _columns[index] = new ColumnFit(column, terms[index], indicators, lines, cosines);
        }

        _prediction = new float[sample.Count];
        _slope = new float[sample.Count];
        _curvature = new float[sample.Count];
        _change = new float[_columns.Select(column => column.Table.Length).DefaultIfEmpty().Max()];
        _histogram = new double[2 * _change.Length];
    }

    public AdditiveModel Run()
    {
        Shift(_loss.Constant(_sample));
        var designEffect = _sample.DesignEffect();
        var negligible = Math.Max(0.5, 0.002 * _columns.Sum(column => column.Terms.Count));
        for (var sweep = 0; sweep < MostSweeps; sweep++)
        {
            _noise = designEffect * (_loss != Loss.Squared ? 1 : Math.Max(_loss.Mean(_sample, _prediction), 1e-6));
            var gain = Sweep();
            var isSettled = gain < negligible * _noise;
            foreach (var group in _groups)
                isSettled &= !group.UpdateVariance(_noise);
            if (isSettled)
                break;
        }

        // A covariate without a term need not be looked up.
        var tables = Array.ConvertAll(_columns, column =>
            column.Table.AsSpan().ContainsAnyExcept(0) ? column.Table : []
        );
        return new AdditiveModel((float)_intercept, tables);
    }

    // Returns the curvature-weighted squared change in the predictions.
    private double Sweep()
    {
        _loss.Derivatives(_sample, _prediction, _slope, _curvature);
        _totalSlope = Sum(_slope);
        _totalCurvature = Sum(_curvature);
        var ownStep = _totalSlope / _totalCurvature;
        var gain = 0.0;
        foreach (var column in _columns)
        {
            if (column.Terms.Count > 0)
                gain += Update(column);
        }

        Shift(_totalSlope / _totalCurvature - ownStep + Math.Clamp(ownStep, -LongestStep, LongestStep));
        return gain;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Update(ColumnFit fit)
    {
        var codes = fit.Table.Length;
        var usual = fit.Column.Bins.Usual;
        Tabulate(fit.Column);
        Array.Clear(_change, 0, codes);
        var gain = 0.0;
        var term = 0;
        foreach (var code in fit.Terms.Indicators)
        {
            var curvature = _histogram[2 * code + 1];
            gain += Move(fit, term++, _histogram[2 * code], curvature, curvature, out var step);
            MoveCode(code, step);
        }

        foreach (var curve in fit.Terms.Curves)
        {
            var slope = 0.0;
            var first = 0.0;
            var second = 0.0;
            for (var code = 0; code < codes; code++)
            {
                slope += _histogram[2 * code] * curve[code];
                first += _histogram[2 * code + 1] * curve[code];
                second += _histogram[2 * code + 1] * curve[code] * curve[code];
            }

            gain += Move(fit, term++, slope, first, second, out var step);
            for (var code = 0; code < codes && step != 0; code++)
                MoveCode(code, step * curve[code]);
        }

        if (gain == 0)
            return 0;

        // The usual code's change goes to the intercept.
        var common = _change[usual];
        _totalSlope += _totalCurvature * common;
        for (var code = 0; code < codes; code++)
        {
            _change[code] -= common;
            fit.Table[code] += _change[code];
        }

        fit.Column.Step(_change, _prediction, _slope, _curvature);
        return gain;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate(BinnedColumn column)
    {
        var histogram = _histogram.AsSpan(0, 2 * column.Bins.Count);
        histogram.Clear();
        column.AddUp(_slope, _curvature, _histogram);
        if (column is not SparseColumn)
            return;
        var slope = _totalSlope;
        var curvature = _totalCurvature;
        for (var place = 0; place < histogram.Length; place += 2)
        {
            slope -= histogram[place];
            curvature -= histogram[place + 1];
        }

        histogram[2 * column.Bins.Usual] = slope;
        histogram[2 * column.Bins.Usual + 1] = curvature;
    }

    // For a term t: slope = sum of slope t, first = sum of curvature t, second = sum of curvature t^2.
    private double Move(ColumnFit fit, int term, double slope, double first, double second, out double step)
    {
        ref var state = ref fit.States[term];
        var mean = first / _totalCurvature;
        state.Information = Math.Max(second - first * mean, 0);
        state.Evidence = slope - mean * _totalSlope + state.Information * state.Coefficient;
        step = Math.Clamp(fit.GroupOf(term).Shrink(state, _noise) - state.Coefficient, -LongestStep, LongestStep);
        state.Coefficient += step;
        return step * step * (state.Information + 1e-9);
    }

    private void MoveCode(int code, double step)
    {
        var fall = _histogram[2 * code + 1] * step;
        _change[code] += (float)step;
        _histogram[2 * code] -= fall;
        _totalSlope -= fall;
    }

    private void Shift(double step)
    {
        _intercept += step;
        for (var row = 0; row < _prediction.Length; row++)
            _prediction[row] += (float)step;
    }

    private static double Sum(float[] values)
    {
        var sum = 0.0;
        foreach (var value in values)
            sum += value;
        return sum;
    }

    private sealed class ColumnFit
    {
        private readonly TermGroup _indicators;
        private readonly TermGroup _line;
        private readonly TermGroup _cosines;

        public ColumnFit(
            BinnedColumn column,
            ColumnTerms terms,
            TermGroup indicators,
            TermGroup line,
            TermGroup cosines
        )
        {
            Column = column;
            Terms = terms;
            States = new TermState[terms.Count];
            Table = new float[column.Bins.Count];
            _indicators = indicators;
            _line = line;
            _cosines = cosines;
            var all = new ArraySegment<TermState>(States);
            var count = terms.Indicators.Length;
            indicators.Add(all[..count]);
            if (terms.Curves.Length == 0)
                return;
            line.Add(all.Slice(count, 1));
            cosines.Add(all[(count + 1)..]);
        }

        public BinnedColumn Column { get; }

        public ColumnTerms Terms { get; }

        public TermState[] States { get; }

        /// <summary>The covariate's part of the prediction, by code.</summary>
        public float[] Table { get; }

        public TermGroup GroupOf(int term) =>
            term < Terms.Indicators.Length ? _indicators
            : term == Terms.Indicators.Length ? _line
            : _cosines;
    }
}
