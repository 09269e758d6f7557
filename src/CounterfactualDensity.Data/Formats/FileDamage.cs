using System.Diagnostics;

namespace CounterfactualDensity.Data.Formats;

/// <summary>
/// A format's library meets a damaged file with any exception at all. So the file is blamed by where an exception
/// came from, and one from our own code stays the programming error that it is.
/// </summary>
internal static class FileDamage
{
    /// <param name="libraries">A type of each library that reads the file.</param>
    public static bool Explains(Exception error, params Type[] libraries)
    {
        if (error is OperationCanceledException)
            return false;
        var modules = new StackTrace(error).GetFrames().Select(frame => frame.GetMethod()?.Module);
        return error is InvalidDataException || modules.Intersect(libraries.Select(type => type.Module)).Any();
    }
}
