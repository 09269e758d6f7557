using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Plots;

internal sealed record Tick(double Value, string Label);

/// <summary>Maps values onto [0, 1]. The labels are in the values' own units, whatever the spacing.</summary>
internal sealed record Axis(string Title, OutcomeScale Scale, IReadOnlyList<Tick> Ticks)
{
    /// <summary>The share of an axis that one label needs at phone width.</summary>
    private const double LabelRoom = 0.115;

    public double Low => Scale.Low;

    public double High => Scale.High;

    public double Position(double value) => Scale.ToUnit(value);

    /// <param name="margin">Room to add at each end, as a share of the span.</param>
    /// <param name="smallestStep">1 keeps the ticks on whole numbers.</param>
    public static Axis Linear(string title, double low, double high, double margin = 0, double smallestStep = 0)
    {
        var span = high - low;
        var pad =
            span > 1e-12 * Math.Abs(high) ? span * margin
            : high == 0 ? 1
            : Math.Abs(high) / 10;
        low = low - pad;
        high += pad;

        var step = Math.Max(smallestStep, RoundStep((high - low) / 6.5));
        var first = Math.Ceiling(low / step - 1e-9);
        var ticks = new List<Tick>();
        for (var i = 0; i < 10 && (first + i) * step <= high + step * 1e-9; i++)
        {
            ticks.Add(new Tick((first + i) * step, Label((first + i) * step, step, Math.Max(-low, high))));
        }

        return new Axis(title, new OutcomeScale(OutcomeTransform.None, low, high), ticks);
    }

    /// <summary>
    /// A logarithmic or asinh axis. Zero, then powers of ten, then threes get a label where there is room.
    /// </summary>
    public static Axis Compressed(string title, OutcomeScale scale)
    {
        var ticks = new List<Tick>();
        void Offer(double value, double step)
        {
            if (
                value < scale.Low
                || value > scale.High
                || ticks.Exists(tick => Math.Abs(scale.ToUnit(tick.Value) - scale.ToUnit(value)) < LabelRoom)
            )
                return;
            ticks.Add(new Tick(value, Label(value, step, step >= 1000 ? Math.Max(step, 1e4) : step)));
        }

        Offer(0, 1);
        var largest = (int)Math.Floor(Math.Log10(Math.Max(-scale.Low, scale.High)));
        for (var multiple = 1; multiple <= 3 && ticks.Count < 5; multiple += 2)
        {
            for (var power = largest; power > largest - 20; power--)
            {
                Offer(multiple * Math.Pow(10, power), Math.Pow(10, power));
                Offer(-multiple * Math.Pow(10, power), Math.Pow(10, power));
            }
        }

        return new Axis(title, scale, ticks.Count >= 3 ? ticks : Linear(title, scale.Low, scale.High).Ticks);
    }

    /// <summary>
    /// Evenly spaced places 0, 1, 2 and so on. Beyond <paramref name="mostLabels"/>, only some are labelled.
    /// </summary>
    public static Axis Places(string title, IReadOnlyList<string> labels, int mostLabels = 10)
    {
        var every = (labels.Count + mostLabels - 1) / mostLabels;
        var ticks = new List<Tick>();
        for (var i = 0; i < labels.Count; i += every)
            ticks.Add(new Tick(i, labels[i]));
        return new Axis(title, new OutcomeScale(OutcomeTransform.None, -0.5, labels.Count - 0.5), ticks);
    }

    /// <summary>The smallest of 1, 2 and 5 times a power of ten that is at least <paramref name="least"/>.</summary>
    private static double RoundStep(double least)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power
            * (
                least <= power ? 1
                : least <= 2 * power ? 2
                : least <= 5 * power ? 5
                : 10
            );
    }

    private static string Label(double value, double step, double size)
    {
        var unit = 1.0;
        var suffix = "";
        if (size is >= 1e9 and < 1e12 && step >= 1e8)
        {
            unit = 1e9;
            suffix = "bn";
        }
        else if (size is >= 1e6 and < 1e12 && step >= 1e5)
        {
            unit = 1e6;
            suffix = "M";
        }
        else if (size is >= 1e4 and < 1e12 && step >= 1e3)
        {
            unit = 1e3;
            suffix = "k";
        }
        return value == 0
            ? "0"
            : NumberText.Fixed(value / unit, NumberText.Decimals(step / unit, 1)).Replace('-', '\u2212') + suffix;
    }
}
