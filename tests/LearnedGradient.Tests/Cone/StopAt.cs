using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>Cancels a job once it reports a status.</summary>
internal sealed class StopAt(string status, CancellationTokenSource stop) : IProgress<JobProgress>
{
    public void Report(JobProgress value)
    {
        if (value.Status.StartsWith(status, StringComparison.Ordinal))
            stop.Cancel();
    }
}
