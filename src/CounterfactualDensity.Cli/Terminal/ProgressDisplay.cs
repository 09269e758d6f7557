using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Cli.Terminal;

/// <summary>
/// A run's progress. A terminal gets one line that redraws itself and is wiped on disposal. A log gets plain lines: the
/// first, the last, and one every few seconds between them.
/// </summary>
/// <param name="width">The terminal's columns, or null when the writer is not a terminal.</param>
internal sealed class ProgressDisplay(TextWriter writer, int? width, TimeProvider time)
    : IProgress<RunProgress>,
        IDisposable
{
    private const int BarWidth = 20;

    private readonly TimeSpan _interval = TimeSpan.FromSeconds(width is null ? 5 : 0.1);
    private readonly Lock _gate = new();
    private long? _shownAt;
    private string _shown = "";
    private RunProgress? _latest;

    /// <summary>Shows on standard error.</summary>
    public ProgressDisplay()
        : this(Console.Error, TerminalWidth(), TimeProvider.System) { }

    public void Report(RunProgress value)
    {
        lock (_gate)
        {
            _latest = value;
            if (_shownAt is { } then && time.GetElapsedTime(then) < _interval)
                return;
            _shownAt = time.GetTimestamp();
            Show(value);
        }
    }

    /// <summary>A line of its own, such as a coordinator's notice.</summary>
    public void Note(string text)
    {
        lock (_gate)
        {
            if (width is not null)
                Redraw("");
            writer.Write(TextTable.OneLine(text) + "\n");
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            if (width is not null)
                Redraw("");
            else if (_latest is not null)
                Show(_latest);
        }
    }

    private static int? TerminalWidth() =>
        Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb" ? null
        : Console.WindowWidth is > 0 and var columns ? columns
        : 80;

    private static string Describe(RunProgress progress)
    {
        // Until the data is read, the number of tasks is unknown.
        if (progress.Kinds.Count <= 1)
            return "reading the data";
        var failed = progress.Failed > 0 ? $", {NumberText.Whole(progress.Failed)} failed" : "";
        var open = progress
            .Kinds.Where(kind => kind.Done + kind.Failed < kind.Total)
            .Select(kind => $"{Labels.Kind(kind.Kind)} {kind.Done}/{kind.Total}")
            .ToList();
        return $"{NumberText.Whole(progress.Done)} of {NumberText.Whole(progress.Total)} "
            + $"tasks done{failed}{(open.Count > 0 ? ": " : "")}{string.Join(", ", open)}";
    }

    /// <summary>
    /// Each kind has an equal share of the bar: the few tasks that fit models take far longer than the many that
    /// follow.
    /// </summary>
    private static string Bar(RunProgress progress)
    {
        var share =
            progress.Kinds.Count <= 1
                ? 0
                : progress.Kinds.Average(kind => (kind.Done + kind.Failed) / Math.Max(1.0, kind.Total));
        return $"[{new string('#', (int)(share * BarWidth)).PadRight(BarWidth, '.')}] ";
    }

    private void Show(RunProgress progress)
    {
        if (width is { } columns)
        {
            // A line that wraps cannot be redrawn.
            var line = Bar(progress) + Describe(progress);
            Redraw(line[..Math.Min(line.Length, columns - 1)]);
        }
        else if (Describe(progress) is var line && line != _shown)
        {
            writer.Write(line + "\n");
            _shown = line;
        }
    }

    private void Redraw(string line)
    {
        if (line == _shown)
            return;
        writer.Write($"\r{line.PadRight(_shown.Length)}{(line.Length == 0 ? "\r" : "")}");
        _shown = line;
    }
}
