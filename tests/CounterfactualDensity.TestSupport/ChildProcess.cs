using System.Diagnostics;
using System.Text;

namespace CounterfactualDensity.TestSupport;

public sealed record ProcessResult(int ExitCode, string Output, string Error);

/// <summary>A process that a test started, with its output so far. Disposing of it kills it.</summary>
public sealed class ChildProcess : IDisposable
{
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _error = new();

    public ChildProcess(
        string file,
        IEnumerable<string> arguments,
        string? folder = null,
        IReadOnlyDictionary<string, string?>? environment = null
    )
    {
        var start = new ProcessStartInfo(file, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            // Windows would otherwise read it in the console's code page.
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        start.Environment["MASSTRANSIT_USAGE_TELEMETRY"] = "false";
        foreach (var (name, value) in environment ?? new Dictionary<string, string?>())
            start.Environment[name] = value;
        Process = new Process { StartInfo = start };
        Process.OutputDataReceived += (_, line) => Append(_output, line.Data);
        Process.ErrorDataReceived += (_, line) => Append(_error, line.Data);
        Process.Start();
        Process.BeginOutputReadLine();
        Process.BeginErrorReadLine();
    }

    public Process Process { get; }

    public string Output => Text(_output);

    public string Error => Text(_error);

    /// <summary>Starts the cfdensity that was built beside the calling test project.</summary>
    public static ChildProcess Cfdensity(
        IEnumerable<string> arguments,
        string? folder = null,
        IReadOnlyDictionary<string, string?>? environment = null
    ) => new("dotnet", [Path.Combine(AppContext.BaseDirectory, "cfdensity.dll"), .. arguments], folder, environment);

    public static async Task<ProcessResult> RunCfdensityAsync(params string[] arguments)
    {
        using var child = Cfdensity(arguments);
        return await child.FinishAsync();
    }

    /// <summary>Waits for the exit. The limit only turns a hang into a failure.</summary>
    public async Task<ProcessResult> FinishAsync(int limitSeconds = 600)
    {
        await Process.WaitForExitAsync().WaitAsync(TimeSpan.FromSeconds(limitSeconds));
        return new ProcessResult(Process.ExitCode, Output, Error);
    }

    public void Kill()
    {
        Process.Kill(entireProcessTree: true);
        Process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        Process.Dispose();
    }

    private static void Append(StringBuilder text, string? line)
    {
        if (line is null)
            return;
        lock (text)
            text.Append(line).Append('\n');
    }

    private static string Text(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }
}
