using System.Runtime.CompilerServices;

namespace LearnedGradient;

/// <summary>
/// Keeps finalizers from running. TorchSharp lets go of a scalar while libtorch is still to read it, so a collection that
/// another thread sets off could free it too early. A thread that allocates beside tensor code needs this pause.
/// </summary>
internal sealed class FinalizerPause : IDisposable
{
    // The finalizers' thread answers at once unless it is busy.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private static FinalizerPause? current;

    private readonly TaskCompletionSource begun = new(), ended = new();

    /// <summary>Null if the finalizers cannot be stopped now. Pauses do not overlap, or they might never end.</summary>
    public static FinalizerPause? Begin()
    {
        var pause = new FinalizerPause();
        if (Interlocked.CompareExchange(ref current, pause, null) is not null)
            return null;

        Drop(pause);
        GC.Collect(1);
        if (pause.begun.Task.Wait(Patience))
            return pause;

        pause.Dispose();
        return null;
    }

    public void Dispose()
    {
        ended.TrySetResult();
        Interlocked.CompareExchange(ref current, null, this);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Drop(FinalizerPause pause) => _ = new Blocker(pause);

    private sealed class Blocker(FinalizerPause pause)
    {
        ~Blocker()
        {
            pause.begun.TrySetResult();
            pause.ended.Task.Wait();
        }
    }
}
