using System.Diagnostics;
using System.Runtime.InteropServices;

namespace LearnedGradient.Cli;

/// <summary>Turns Ctrl-C, and the signal with which a scheduler ends a job, into a cancellation until it is disposed.</summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;

    /// <param name="deferred">
    /// Whether the job gets to stop by itself after a first signal. Otherwise the process ends as soon as the job has removed its
    /// unfinished output.
    /// </param>
    public Interruption(bool deferred)
    {
        registrations =
            [PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop), PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop)];
        if (Environment.GetEnvironmentVariable("LGD_STOP_WITH_STDIN") is not null)
            new Thread(() => StopWithInput(deferred)) { IsBackground = true }.Start();

        void Stop(PosixSignalContext context)
        {
            context.Cancel = deferred && !source.IsCancellationRequested;
            source.Cancel();
        }
    }

    public CancellationToken Token => source.Token;

    public void Dispose()
    {
        foreach (PosixSignalRegistration registration in registrations)
            registration.Dispose();
        source.Dispose();
    }

    /// <summary>A caller that is killed sends no signal, but its end of the pipe closes.</summary>
    private void StopWithInput(bool deferred)
    {
        using (Stream input = Console.OpenStandardInput())
            input.CopyTo(Stream.Null);
        try
        {
            source.Cancel();

            // As after a signal: the output has been removed, and the step in hand may take minutes.
            if (!deferred)
                Process.GetCurrentProcess().Kill();
        }
        catch (ObjectDisposedException)
        {
            // The job is over.
        }
    }
}
