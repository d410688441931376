using System.Diagnostics;
using System.Globalization;
using System.Reflection;

namespace LearnedGradient.Cli.Tests;

public sealed record Outcome(int ExitCode, string Output, string Errors);

/// <summary>Runs the real program in an empty folder.</summary>
public abstract class CliTest : IDisposable
{
    protected const string Tiny = "--geometry small.json --iterations 2 --width 8";

    protected static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    /// <summary>lgd as it is shipped. The copy beside the tests lacks the precompiled libraries, and starts slowly.</summary>
    protected static readonly string Executable = typeof(CliTest).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
        .Single(metadata => metadata.Key == "Executable").Value;

    private readonly TempFolder folder = new();

    protected CliTest() => GeometryFile.Write(
        PathOf("small.json"), new Acquisition(new ParallelBeam(Angles.Even(12, 0, 15), new Detector(34), new ImageGrid(24, 24))));

    public void Dispose()
    {
        folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static string Fixture(string name) => Path.Combine(AppContext.BaseDirectory, "Fixtures", name);

    protected static double Distance(float[] expected, float[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        return Math.Sqrt(expected.Zip(actual, (a, b) => Math.Pow(a - b, 2)).Sum() / expected.Sum(a => (double)a * a));
    }

    protected static double Psnr(float[] truth, float[] images) => images.Chunk(truth.Length).Average(image =>
        10 * Math.Log10(Math.Pow(truth.Max(), 2) / truth.Zip(image, (a, b) => Math.Pow(a - b, 2)).Average()));

    protected static void WaitUntil(Func<bool> condition) =>
        Assert.True(
            SpinWait.SpinUntil(() => { Thread.Sleep(20); return condition(); }, Patience), "The condition never came true.");

    protected static void Signal(int processId, string signal) =>
        Process.Start("kill", [$"-{signal}", $"{processId}"]).WaitForExit();

    protected static Outcome Finish(Process process)
    {
        using (process)
        {
            (Task<string> output, Task<string> errors) =
                (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            if (!process.WaitForExit(Patience))
                process.Kill(entireProcessTree: true);
            return new Outcome(process.ExitCode, output.Result, errors.Result);
        }
    }

    protected static Outcome Succeeded(Outcome outcome)
    {
        Assert.True(outcome.ExitCode == 0, $"Exit {outcome.ExitCode}: {outcome.Errors}");
        return outcome;
    }

    protected static string Warnings(Outcome outcome) =>
        string.Join('\n', outcome.Errors.Split('\n').Where(line => line.StartsWith("warning:", StringComparison.Ordinal)));

    protected string PathOf(string name) => folder[name];

    /// <summary>Starts lgd in a process of its own.</summary>
    protected Process Start(string arguments, params string[] launcher)
    {
        string[] words = [.. launcher, "dotnet", Executable, .. Words(arguments)];
        return Process.Start(new ProcessStartInfo(words[0], words[1..])
        {
            WorkingDirectory = folder.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
    }

    /// <summary>Runs a command in a process that may have run others.</summary>
    protected Outcome Run(string arguments) => WarmProgram.Run(Executable, folder.Root, Words(arguments), Patience);

    protected Outcome Lgd(string arguments) => Succeeded(Run(arguments));

    /// <summary>Runs a command in a new process, to show that it needs nothing that another has set up.</summary>
    protected Outcome FreshLgd(string arguments) => Succeeded(Finish(Start(arguments)));

    protected float[] Values(string name)
    {
        using ISliceReader reader = ScanFile.Open(name[0] == '@' ? ReferenceData.PathOf(name[1..]) : PathOf(name)).Sinograms;
        float[] values = new float[reader.Shape.Slices * reader.Shape.SliceLength];
        for (int slice = 0; slice < reader.Shape.Slices; slice++)
            reader.Read(slice, values.AsSpan(slice * reader.Shape.SliceLength, reader.Shape.SliceLength));
        return values;
    }

    protected void Save(string name, int rows, int columns, Func<int, float> value)
    {
        using ISliceWriter writer = Npy.Create(PathOf(name), new StackShape(1, rows, columns, IsStack: false));
        writer.Write([.. Enumerable.Range(0, rows * columns).Select(value)]);
        writer.Commit();
    }

    protected float[] Weights(string name) =>
        [.. StoredModel.Read(PathOf(name)).Arrays.OrderBy(array => array.Key).SelectMany(array => array.Value.Values)];

    /// <summary>One column of evaluate's CSV, by method.</summary>
    protected Dictionary<string, double> Scores(string name, string column)
    {
        string[][] rows = [.. File.ReadLines(PathOf(name)).Select(line => line.Split(','))];
        return rows[1..].ToDictionary(
            row => row[0], row => double.Parse(row[Array.IndexOf(rows[0], column)], CultureInfo.InvariantCulture));
    }

    /// <summary>The step of a run's checkpoint, or -1 before there is one.</summary>
    protected long CheckpointStep(string run) =>
        PathOf($"{run}/checkpoint.safetensors") is var path && File.Exists(path) ? Checkpoint.Read<RunState>(path).Run.Step : -1;

    /// <summary>Splits at spaces. @name is a file of the reference data.</summary>
    private static string[] Words(string arguments) =>
    [
        .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(word => word[0] == '@' ? ReferenceData.PathOf(word[1..]) : word),
    ];
}

/// <summary>A test that sends signals.</summary>
internal sealed class UnixTheoryAttribute : TheoryAttribute
{
    public UnixTheoryAttribute() => Skip = OperatingSystem.IsWindows() ? "Needs POSIX signals." : null;
}
