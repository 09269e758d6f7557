using System.Globalization;
using System.Text;

namespace CounterfactualDensity.Reporting.Plots;

/// <summary>
/// An SVG path on a square of <see cref="Size"/> units, in as few bytes as the eye allows: whole numbers, relative
/// steps, and no point that lies on the line through its neighbours. Numbers always come in (x, y) pairs, which the
/// report's script relies on.
/// </summary>
internal sealed class PathData(Axis horizontal, Axis vertical)
{
    public const int Size = 1000;

    private const double Tolerance = 0.9;

    private readonly StringBuilder _text = new();

    public PathData Line(double[] x, double[] y) => Trace(x, y, backwards: false, startsAnew: true);

    public PathData Area(double[] x, double[] lower, double[] upper)
    {
        Trace(x, upper, backwards: false, startsAnew: true).Trace(x, lower, backwards: true, startsAnew: false);
        if (_text.Length > 0)
            _text.Append('z');
        return this;
    }

    public override string ToString() => _text.ToString();

    private PathData Trace(double[] x, double[] y, bool backwards, bool startsAnew)
    {
        var across = new double[x.Length];
        var down = new double[x.Length];
        var count = 0;
        for (var step = 0; step < x.Length; step++)
        {
            var i = backwards ? x.Length - 1 - step : step;
            // Of the points beside the picture, only the nearest matters.
            var isBeside = (i + 1 < x.Length && x[i + 1] < horizontal.Low) || (i > 0 && x[i - 1] > horizontal.High);
            across[count] = Units(horizontal.Position(x[i]));
            down[count] = Units(1 - vertical.Position(y[i]));
            if (!isBeside && !double.IsNaN(across[count] + down[count]))
                count++;
        }

        if (count == 0)
            return this;
        _text.Append(startsAnew || _text.Length == 0 ? 'M' : 'L');
        Append(Math.Round(across[0]), Math.Round(down[0]));
        if (count == 1)
            return this;
        _text.Append('l');
        Simplify(across, down, 0, count - 1);
        return this;
    }

    /// <summary>Douglas and Peucker's method: split at the point farthest from the chord until none is far.</summary>
    private void Simplify(double[] across, double[] down, int first, int last)
    {
        var width = across[last] - across[first];
        var height = down[last] - down[first];
        var farthest = -1;
        var largest = Tolerance * double.Hypot(width, height);
        for (var i = first + 1; i < last; i++)
        {
            var offset = Math.Abs(width * (down[i] - down[first]) - height * (across[i] - across[first]));
            if (offset > largest)
            {
                farthest = i;
                largest = offset;
            }
        }

        if (farthest < 0)
        {
            Append(
                Math.Round(across[last]) - Math.Round(across[first]),
                Math.Round(down[last]) - Math.Round(down[first])
            );
            return;
        }

        Simplify(across, down, first, farthest);
        Simplify(across, down, farthest, last);
    }

    private static double Units(double position) => Math.Clamp(position, -20, 21) * Size;

    private void Append(double across, double down)
    {
        if (across >= 0 && char.IsAsciiDigit(_text[^1]))
            _text.Append(' ');
        _text
            .Append(((int)across).ToString(CultureInfo.InvariantCulture))
            .Append(down >= 0 ? " " : "")
            .Append(((int)down).ToString(CultureInfo.InvariantCulture));
    }
}
