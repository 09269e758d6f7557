namespace CounterfactualDensity.Data;

/// <summary>The command, study or data is at fault. The message names the cause and the fix; the command exits with 2.</summary>
internal sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
