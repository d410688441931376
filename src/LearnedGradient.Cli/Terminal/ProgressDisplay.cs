using System.Diagnostics;

namespace LearnedGradient.Cli;

/// <summary>A bar with the time left on a terminal, and a plain line now and then anywhere else.</summary>
internal sealed class ProgressDisplay : IProgress<JobProgress>
{
    private const int BarWidth = 20;

    private static readonly TimeSpan LineInterval = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan FrameInterval = TimeSpan.FromSeconds(0.1);

    private readonly Stopwatch clock = new();
    private TimeSpan next = Messages.IsInteractive ? FrameInterval : LineInterval;

    // A resumed run does not start at zero.
    private double? origin;

    public void Report(JobProgress value)
    {
        clock.Start();
        double done = value.Fraction - (origin ??= value.Fraction);
        if (clock.Elapsed < next || value.Fraction >= 1)
            return;

        string line = $"{100 * value.Fraction,3:F0}% {value.Status}" +
            (done > 1e-6 ? $", {Wording.Duration(clock.Elapsed * (Math.Max(0, 1 - value.Fraction) / done))} left" : "");
        if (Messages.IsInteractive)
        {
            next = clock.Elapsed + FrameInterval;
            line = $"[{new string('=', (int)(BarWidth * Math.Clamp(value.Fraction, 0, 1))),-BarWidth}] {line}";
            Messages.Status(
                Console.WindowWidth > 1 && line.Length >= Console.WindowWidth ? line[..(Console.WindowWidth - 1)] : line);
        }
        else
        {
            // Ever more rarely, so that the log of a long run stays short.
            next = clock.Elapsed * 1.1 + LineInterval;
            Messages.Note(line);
        }
    }
}
