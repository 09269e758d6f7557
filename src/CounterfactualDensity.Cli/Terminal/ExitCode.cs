using System.CommandLine;
using System.CommandLine.Parsing;
using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Running;

namespace CounterfactualDensity.Cli.Terminal;

/// <summary>The exit codes, and the one place where an exception becomes one.</summary>
internal static class ExitCode
{
    public const int Finished = 0;
    public const int CouldNotFinish = 1;
    public const int BadInput = 2;
    public const int SomeAnalysesFailed = 3;

    public static async Task<int> OfAsync(RootCommand root, string[] arguments)
    {
        // A column may be called @home, so no argument names a response file.
        var parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            var faults = string.Join('\n', parsed.Errors.Select(error => error.Message.Replace("\n\t", " ")));
            return Fail(BadInput, $"{faults}\nSee: {PathOf(parsed.CommandResult)} --help");
        }

        try
        {
            // Commands that must drain handle their own signals.
            return await parsed.InvokeAsync(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
            );
        }
        catch (InputException error)
        {
            return Fail(BadInput, error.Message);
        }
        catch (OutOfMemoryException error)
        {
            return Fail(CouldNotFinish, ErrorText.Message(error));
        }
        catch (Exception error)
        {
            var isExpected =
                error
                is RunFailedException
                    or IOException
                    or UnauthorizedAccessException
                    or HttpRequestException
                    or OperationCanceledException;
            return Fail(
                CouldNotFinish,
                isExpected ? error.Message : $"{ErrorText.Message(error)}\n{ErrorText.Trace(error)}"
            );
        }
    }

    private static string PathOf(CommandResult command) =>
        command.Parent is CommandResult parent ? $"{PathOf(parent)} {command.Command.Name}" : "cfdensity";

    private static int Fail(int code, string message)
    {
        Console.Error.WriteLine("error: " + TerminalText.Plain(message));
        return code;
    }
}
