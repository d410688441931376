using System.Diagnostics;
using Spectre.Console;

namespace LearnedGradient.Cli;

/// <summary>Tells how far the work is, from 0 to 1, and what it is doing.</summary>
internal delegate void ReportProgress(double fraction, string status);

/// <summary>A bar with the time left on a terminal, and a plain line now and then anywhere else.</summary>
internal static class ProgressDisplay
{
    private static readonly TimeSpan LineInterval = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan FrameInterval = TimeSpan.FromSeconds(0.1);

    public static void Run(Action<ReportProgress> work)
    {
        var clock = Stopwatch.StartNew();
        double? origin = null; // A resumed run does not start at zero.
        if (Messages.Terminal is { Profile.Capabilities.Interactive: true } terminal)
        {
            // Drawn from this thread alone. TorchSharp does not keep a scalar argument alive during its native call, so a
            // garbage collection set off by another thread could free it too early.
            terminal.Progress().AutoClear(true).AutoRefresh(false)
                .Columns(
                    new ProgressBarColumn { Width = 20 },
                    new PercentageColumn(),
                    new TaskDescriptionColumn { Alignment = Justify.Left })
                .Start(context =>
                {
                    ProgressTask bar = context.AddTask("starting", maxValue: 1);
                    TimeSpan nextFrame = TimeSpan.Zero;
                    work((fraction, status) =>
                    {
                        (bar.Value, bar.Description) = (fraction, Markup.Escape(Describe(fraction, status)));
                        if (clock.Elapsed < nextFrame)
                            return;

                        nextFrame = clock.Elapsed + FrameInterval;
                        context.Refresh();
                    });
                });
            return;
        }

        TimeSpan nextLine = LineInterval;
        work((fraction, status) =>
        {
            string line = Describe(fraction, status);
            if (clock.Elapsed < nextLine)
                return;

            // Ever more rarely, so that the log of a long run stays short.
            nextLine = clock.Elapsed * 1.1 + LineInterval;
            Messages.Note($"{100 * fraction,3:F0}% {line}");
        });

        string Describe(double fraction, string status)
        {
            double done = fraction - (origin ??= fraction);
            return done > 1e-6
                ? $"{status}, {Messages.Duration(clock.Elapsed * (Math.Max(0, 1 - fraction) / done))} left"
                : status;
        }
    }
}
