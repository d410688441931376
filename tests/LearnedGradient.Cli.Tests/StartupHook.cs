using System.Reflection;
using System.Text.Json;
using LearnedGradient;
using LearnedGradient.Cli.Tests;

/// <summary>The far end of <see cref="WarmProgram"/>. The runtime finds it by name, and calls it before Main.</summary>
internal static class StartupHook
{
    /// <summary>Calls Main once for each line of input, which holds a folder and then the arguments.</summary>
    public static void Initialize()
    {
        var main = Assembly.GetEntryAssembly().EntryPoint.CreateDelegate<Func<string[], int>>();
        while (Console.ReadLine() is { } line)
        {
            string[] words = JsonSerializer.Deserialize<string[]>(line);
            Environment.CurrentDirectory = words[0];
            int exitCode = main(words[1..]);

            // The next command must not inherit --threads, and Windows cannot delete a folder that a process is in.
            Compute.Threads = Environment.ProcessorCount;
            Environment.CurrentDirectory = AppContext.BaseDirectory;
            Console.Error.Write(WarmProgram.End);
            Console.Out.Write($"{WarmProgram.End}{(char)exitCode}");
        }

        Environment.Exit(0);
    }
}
