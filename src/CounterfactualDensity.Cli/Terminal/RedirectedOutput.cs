using System.Text;

namespace CounterfactualDensity.Cli.Terminal;

internal static class RedirectedOutput
{
    /// <summary>
    /// Windows would write to a file or a pipe in the console's code page, which lacks most alphabets. Setting
    /// <see cref="Console.OutputEncoding"/> would change that code page for the shell too.
    /// </summary>
    public static void UseUtf8OnWindows()
    {
        if (!OperatingSystem.IsWindows())
            return;
        if (Console.IsOutputRedirected)
            Console.SetOut(WriterTo(Console.OpenStandardOutput()));
        if (Console.IsErrorRedirected)
            Console.SetError(WriterTo(Console.OpenStandardError()));
    }

    private static StreamWriter WriterTo(Stream stream) =>
        new(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false)) { AutoFlush = true };
}
