namespace LearnedGradient.Cli;

/// <summary>What mpirun or srun tells a process through its environment.</summary>
internal static class Launcher
{
    /// <summary>The number of processes that were launched: 1 without a launcher.</summary>
    public static int Size { get; } = Number("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS") ?? 1;

    /// <summary>This process's number among those on its machine.</summary>
    public static int LocalRank { get; } =
        Size == 1 ? 0 : Number("OMPI_COMM_WORLD_LOCAL_RANK", "MPI_LOCALRANKID", "SLURM_LOCALID") ?? 0;

    /// <summary>
    /// This rank's share of the machine. <c>ProcessorCount</c> follows a launcher that binds ranks to cores, but ranks that are
    /// not bound all see the whole machine.
    /// </summary>
    public static int ProcessorsForRank
    {
        get
        {
            const string Processors = "/proc/cpuinfo";
            if (Number("OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS") is not ({ } neighbours and > 1)
                || !File.Exists(Processors))
                return Environment.ProcessorCount;

            int machine = File.ReadLines(Processors).Count(line => line.StartsWith("processor", StringComparison.Ordinal));
            return Math.Clamp(machine / neighbours, 1, Environment.ProcessorCount);
        }
    }

    /// <summary>Runs a job with the other ranks, if there are any. Otherwise MPI is not loaded.</summary>
    public static void Run(Action<ICluster> job)
    {
        if (Size == 1)
        {
            job(ICluster.Alone);
            return;
        }

        // After an error MPI is not finalised, which is how the launcher learns to end the ranks that still wait.
        var cluster = new MpiCluster();
        Messages.Muted = cluster.Rank > 0;
        job(cluster);
        cluster.Finish();
    }

    private static int? Number(params string[] variables) => variables
        .Select(name => int.TryParse(Environment.GetEnvironmentVariable(name), out int value) ? value : (int?)null)
        .FirstOrDefault(value => value is not null);
}
