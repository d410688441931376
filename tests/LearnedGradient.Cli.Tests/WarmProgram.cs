using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace LearnedGradient.Cli.Tests;

/// <summary>
/// A process of lgd that takes one command after another, because loading libtorch and compiling the kernels take longer than
/// most tests' work. The test runner itself cannot serve: the console and the current folder belong to a whole process.
/// </summary>
internal static class WarmProgram
{
    /// <summary>Ends a command's text on each stream. On stdout, the exit code follows as one character.</summary>
    public const char End = '\0';

    // They end with the test runner, which closes their input.
    private static readonly ConcurrentStack<Process> Idle = new();

    public static Outcome Run(string program, string folder, string[] arguments, TimeSpan patience)
    {
        Process process = Idle.TryPop(out Process idle) ? idle : Start(program);
        using var deadline = new Timer(_ => process.Kill(), null, patience, Timeout.InfiniteTimeSpan);
        process.StandardInput.WriteLine(JsonSerializer.Serialize<string[]>([folder, .. arguments]));

        Task<string> reading = Task.Factory.StartNew(
            () => ReadToMark(process.StandardError), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        (string output, string errors) = (ReadToMark(process.StandardOutput), reading.Result);
        if (process.StandardOutput.Read() is >= 0 and int exitCode)
        {
            Idle.Push(process);
            return new Outcome(exitCode, output, errors);
        }

        // It crashed or ran out of time, which fails this command alone.
        using (process)
        {
            process.WaitForExit();
            return new Outcome(process.ExitCode, output, errors);
        }
    }

    private static Process Start(string program) => Process.Start(new ProcessStartInfo("dotnet", [program])
    {
        Environment = { ["DOTNET_STARTUP_HOOKS"] = typeof(StartupHook).Assembly.Location },
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
    });

    private static string ReadToMark(StreamReader stream)
    {
        var text = new StringBuilder();
        while (stream.Read() is not (-1 or End) and int next)
            text.Append((char)next);
        return text.ToString();
    }
}
