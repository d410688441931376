using System.Runtime.InteropServices;

namespace LearnedGradient.Cli;

/// <summary>Handles Ctrl-C, and the signal with which a scheduler ends a job, until it is disposed.</summary>
internal sealed class Interruption : IDisposable
{
    private readonly PosixSignalRegistration[] registrations;
    private volatile bool requested;

    private Interruption(Action? cleanUp) => registrations =
    [
        .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM }.Select(signal => PosixSignalRegistration.Create(signal, context =>
        {
            cleanUp?.Invoke();
            context.Cancel = cleanUp is null && !requested;
            requested = true;
        })),
    ];

    public bool Requested => requested;

    /// <summary>The first signal only sets <see cref="Requested"/>; a second ends the process.</summary>
    public static Interruption Deferred() => new(null);

    /// <summary>A signal ends the process, after removing an unfinished output.</summary>
    public static Interruption Discarding(IDisposable? output) => new(() => output?.Dispose());

    public void Dispose()
    {
        foreach (PosixSignalRegistration registration in registrations)
            registration.Dispose();
    }
}
