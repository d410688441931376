using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace LearnedGradient.Benchmarks;

/// <summary>A time and the peak memory of its process, or the reason why there is none.</summary>
internal sealed record Measurement(double Milliseconds, double Megabytes = double.NaN, string? Missing = null)
{
    public const int NotAvailable = 3;

    public string Time => Missing ?? (Milliseconds < 1000 ? $"{Milliseconds:G3} ms" : $"{Milliseconds / 1000:G3} s");

    public string Memory => Missing is null ? $"{Megabytes:F0} MB" : "";

    public static Measurement Ours(string name) => Run("dotnet", typeof(Measurement).Assembly.Location, "--case", name);

    /// <summary>A case of peers.py, run by the Python that LGD_PYTHON names.</summary>
    public static Measurement Python(params string[] arguments) => Run(
        Environment.GetEnvironmentVariable("LGD_PYTHON") ?? "python3",
        [Path.Combine(AppContext.BaseDirectory, "peers.py"), .. arguments]);

    /// <summary>
    /// The median time of a call over about a second, after as long again to warm up. A very slow call is timed once.
    /// </summary>
    public static double Median(Action work)
    {
        double first = Once(work);
        if (first > 5000)
            return first;

        for (double spent = first; spent < 1000;)
            spent += Once(work);
        var times = new List<double>();
        while (times.Count < 3 || times.Sum() < 1000)
            times.Add(Once(work));
        return Median(times);
    }

    /// <summary>The median time of each of a few short calls. They take turns, so a busy spell slows them all alike.</summary>
    public static double[] InTurns(Action[] works)
    {
        const int WarmUpRounds = 100, Rounds = 300;
        double[][] rounds = [.. Enumerable.Range(0, WarmUpRounds + Rounds).Select(_ => works.Select(Once).ToArray())];
        return [.. works.Select((_, index) => Median([.. rounds.Skip(WarmUpRounds).Select(round => round[index])]))];
    }

    private static double Median(List<double> times) => times.Order().ElementAt(times.Count / 2);

    private static double Once(Action work)
    {
        using DisposeScope scope = NewDisposeScope();
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    /// <summary>The last line of the process's output holds the figures, or the reason.</summary>
    private static Measurement Run(string program, params string[] arguments)
    {
        try
        {
            using Process process = Process.Start(
                new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
            Task<string> errors = process.StandardError.ReadToEndAsync();
            string line = process.StandardOutput.ReadToEnd().TrimEnd().Split('\n')[^1];
            process.WaitForExit();
            if (process.ExitCode == NotAvailable)
                return new Measurement(double.NaN, Missing: line);
            if (process.ExitCode != 0)
                throw new InvalidOperationException($"{string.Join(' ', arguments)} failed: {errors.Result}");

            double[] figures = [.. line.Split(' ').Select(figure => double.Parse(figure, CultureInfo.InvariantCulture))];
            return new Measurement(figures[0], figures.ElementAtOrDefault(1));
        }
        catch (Win32Exception)
        {
            return new Measurement(double.NaN, Missing: $"not installed: {program}");
        }
    }
}
