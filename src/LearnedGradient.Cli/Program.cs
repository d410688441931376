using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Runtime.CompilerServices;
using LearnedGradient.Cuda;

namespace LearnedGradient.Cli;

/// <summary>Exit 0 on success, 2 for bad input or usage, and 1 otherwise.</summary>
internal static class Program
{
    private static int Main(string[] args)
    {
        using StartupProfile? profile = args is ["reconstruct" or "info" or "preview", ..] ? new(args[0]) : null;
        try
        {
            return Run(args);
        }
        catch (TypeInitializationException error) when (error.GetBaseException() is ArgumentException cause)
        {
            // The library cannot start without its libtorch, so this must touch none of its types.
            if (args.Contains(Subcommand.JsonFlag))
                JsonLines.StartError(cause.Message);
            else
                Console.Error.WriteLine($"error: {cause.Message}");
            return 2;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int Run(string[] args)
    {
        Messages.Json = args.Contains(Subcommand.JsonFlag) ? new JsonLines() : null;
        try
        {
            if (Array.IndexOf(args, "") is > 0 and var empty)
                throw new UsageException($"The argument after {args[empty - 1]} is empty. Check that its variable is set.");

            ParseResult parsed = Parse(args);
            if (parsed.Action is ParseErrorAction)
                parsed = ScanFlags.WithFlagForEachFrame(args).Select(Parse).FirstOrDefault(other => other.Errors is [], parsed);
            if (parsed.Action is not ParseErrorAction)
                return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });

            Command command = parsed.CommandResult.Command;
            string hint = $"Run 'lgd {(command is RootCommand ? "" : command.Name + " ")}--help' for the options and examples.";
            if (UnknownFlag(args, command) is { } slip)
                Messages.Error("unknown-option", hint, slip);
            else
                Messages.Error("input", hint, [.. parsed.Errors.Select(WithFlag)]);
            return 2;
        }
        catch (Exception error) when (Environment.GetEnvironmentVariable("LGD_DEBUG") is null)
        {
            return Report(error);
        }

        static ParseResult Parse(string[] words) =>
            CreateRoot().Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null });
    }

    public static RootCommand CreateRoot()
    {
        var root = new RootCommand("CT reconstruction from few or noisy projections, by learned gradient descent.")
        {
            new ReconstructCommand(), new InfoCommand(), new PreviewCommand(), new EvaluateCommand(),
            new SimulateCommand(), new TrainCommand(), new ImportCommand(),
        };
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpPage((HelpAction)help.Action!);
        return root;
    }

    /// <summary>The parser takes a mistyped flag for the file's name, and blames the words after it.</summary>
    private static string? UnknownFlag(string[] args, Command command)
    {
        string[] known =
            [.. command.Options.SelectMany(option => option.Aliases.Prepend(option.Name)).Where(name => name[1] == '-')];
        string? flag = args.Select(word => word.Split('=')[0])
            .FirstOrDefault(word => word is ['-', '-', _, ..] && !known.Contains(word));
        return flag is null || command is RootCommand
            ? null
            : $"There is no option {flag}. Did you mean {Spelling.Nearest(flag, known)}?";
    }

    /// <summary>The parser does not say for which flag it refuses a choice.</summary>
    private static string WithFlag(ParseError error) =>
        error.SymbolResult is OptionResult { Option.Name: var flag } && !error.Message.Contains(flag, StringComparison.Ordinal)
            ? $"{flag}: {error.Message}"
            : error.Message;

    private static int Report(Exception error)
    {
        // Lazy values and worker threads wrap the error that matters.
        while (error is AggregateException or TypeInitializationException && error.InnerException is { } inner)
            error = inner;

        // The library's argument checks are worded for users.
        string? fullGpu = CudaBackend.ExplainShortage(error);
        bool badInput = fullGpu is not null
            || error is InvalidInputException or UsageException or ArgumentException or CudaUnavailableException;
        bool isExpected = badInput || error is IOException or NotFiniteNumberException or OperationCanceledException;
        Messages.Error(
            badInput ? "input" : error is OperationCanceledException ? "stopped" : "failure",
            isExpected ? null : "If this looks like a fault in lgd, set LGD_DEBUG=1 to see where it arose.",
            fullGpu ?? error.Message);
        return badInput ? 2 : 1;
    }
}
