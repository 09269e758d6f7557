using System.Runtime.CompilerServices;

namespace CounterfactualDensity.Pipeline.Running;

/// <summary>
/// An unexpected exception in words that hold no row's values. The runtime and the libraries quote what they could not
/// parse or find, so only a message that we wrote is repeated.
/// </summary>
internal static class ErrorText
{
    public const string MoreMemory =
        "Raise the container's memory limit or DOTNET_GCHeapHardLimit, or use a machine with more.";

    public static string Message(Exception error) =>
        TaskFaults.Unwrapped(error) is OutOfMemoryException ? $"cfdensity {MemoryGuard.Shortage}. {MoreMemory}"
        : HasOurMessage(error) ? error.Message
        : $"cfdensity met an unexpected {error.GetType().Name}.";

    /// <summary>The type and the stack of the exception, and of each that caused it.</summary>
    public static string Trace(Exception error)
    {
        var trace = $"{error.GetType().FullName}\n{error.StackTrace?.ReplaceLineEndings("\n")}";
        return error.InnerException is { } cause ? $"{trace}\ncaused by {Trace(cause)}" : trace;
    }

    private static bool HasOurMessage(Exception error)
    {
        var thrower = error.TargetSite?.DeclaringType?.Namespace ?? "";
        var quotesValue = error is SwitchExpressionException or ArgumentOutOfRangeException { ActualValue: not null };
        return thrower.StartsWith(nameof(CounterfactualDensity), StringComparison.Ordinal) && !quotesValue;
    }
}
