using LearnedGradient.Cuda;

namespace LearnedGradient.Cli;

/// <summary>This process's place among those that mpirun or srun started.</summary>
internal static class Launcher
{
    private static readonly Launch Current = new(Environment.GetEnvironmentVariable, Environment.ProcessId);

    /// <summary>The number of processes that work together: 1 without a launcher.</summary>
    public static int Size => Current.Size;

    /// <summary>The GPU to use where the user names none.</summary>
    public static int GpuForRank => Current.Gpu(CudaBackend.CountDevices);

    /// <summary>The number of threads to use where the user names none.</summary>
    public static int ProcessorsForRank => Current.Processors(Environment.ProcessorCount, CountProcessorsOfMachine);

    /// <summary>Runs a job with the other ranks, if there are any. Otherwise MPI is not loaded.</summary>
    public static void Run(Action<ICluster> job)
    {
        MpiCluster? cluster = Size > 1 ? new MpiCluster() : null;
        Messages.Muted = cluster?.Rank > 0;
        if (Current.WhyAlone is { } reason)
            Messages.Note(reason);
        if (Current.Shortfall(Environment.ProcessorCount) is { } shortfall)
            Messages.Warning(shortfall);

        // After an error MPI is not finalised, which is how the launcher learns to end the ranks that still wait.
        job((ICluster?)cluster ?? ICluster.Alone);
        cluster?.Finish();
    }

    /// <summary><c>ProcessorCount</c> counts only those to which the process is bound.</summary>
    private static int CountProcessorsOfMachine()
    {
        const string Processors = "/proc/cpuinfo";
        return File.Exists(Processors)
            ? File.ReadLines(Processors).Count(line => line.StartsWith("processor", StringComparison.Ordinal))
            : Environment.ProcessorCount;
    }
}
