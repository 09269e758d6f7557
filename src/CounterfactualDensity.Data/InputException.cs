namespace CounterfactualDensity.Data;

/// <summary>
/// The command, study or data is at fault. The message names the cause and the fix; the command exits with 2.
/// </summary>
internal sealed class InputException(string message, Exception? cause = null) : Exception(message, cause)
{
    private const int MostListed = 50;

    /// <summary>Several faults at once, a line each.</summary>
    public static InputException Of(IEnumerable<string> faults)
    {
        var lines = faults.Distinct().ToList();
        var rest = lines.Count > MostListed ? $"\nThere are {DataLimits.Text(lines.Count - MostListed)} more." : "";
        return new InputException(string.Join('\n', lines.Take(MostListed)) + rest);
    }
}
