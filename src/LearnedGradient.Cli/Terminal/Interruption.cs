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
    public Interruption(bool deferred) => registrations =
    [
        .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM }.Select(signal => PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = deferred && !source.IsCancellationRequested;
            source.Cancel();
        })),
    ];

    public CancellationToken Token => source.Token;

    public void Dispose()
    {
        foreach (PosixSignalRegistration registration in registrations)
            registration.Dispose();
        source.Dispose();
    }
}
