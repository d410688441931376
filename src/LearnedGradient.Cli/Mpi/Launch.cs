using System.Text.RegularExpressions;

namespace LearnedGradient.Cli;

/// <summary>What mpirun or srun tells a process through its environment.</summary>
/// <param name="variable">Looks up a variable of that environment.</param>
/// <param name="processId">The process's own number.</param>
internal sealed partial class Launch(Func<string, string?> variable, int processId)
{
    private const string Override = "LGD_MPI";

    /// <summary>The number of processes that work together: 1 without a launcher.</summary>
    public int Size => (Number(Override) is { } forced ? forced != 0 : !IsInsideTask) ? Started : 1;

    /// <summary>Says why this process works alone, if that may surprise.</summary>
    public string? WhyAlone => Started > 1 && IsInsideTask && Number(Override) is null
        ? $"lgd works alone, as a shell or a script started it inside one of {Started} Slurm tasks. " +
            $"To make them one MPI job, run lgd with srun or exec, or set {Override}=1."
        : null;

    private int Started => Number("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS") ?? 1;

    /// <summary>Under mpirun, any Slurm step is that of its daemons, or of the shell that it was typed into.</summary>
    private bool IsMpirun => Number("OMPI_COMM_WORLD_SIZE", "MPI_LOCALNRANKS") is not null;

    /// <summary>All that a task starts inherits its variables, but the other tasks need not be starting the same.</summary>
    private bool IsInsideTask => !IsMpirun && Number("SLURM_TASK_PID") is { } task && task != processId;

    private int LocalRank => Started == 1 ? 0 : Number("OMPI_COMM_WORLD_LOCAL_RANK", "MPI_LOCALRANKID", "SLURM_LOCALID") ?? 0;

    private int Neighbours => Size == 1 ? 1 : Number("OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS") ?? TasksOnThisNode() ?? 1;

    /// <summary>Neighbours take in turn the GPUs that they see. With --gpus-per-task=1, each sees only its own.</summary>
    public int Gpu(Func<int> countVisible) => LocalRank <= 0 ? 0 : LocalRank % Math.Max(1, countVisible());

    /// <summary>This rank's share of the processors.</summary>
    /// <param name="usable">Those that it may run on. Ranks that are not bound to cores all see the whole machine.</param>
    /// <param name="countMachine">Counts those of the machine.</param>
    public int Processors(int usable, Func<int> countMachine)
    {
        int? allotted = IsMpirun ? null : Number("SLURM_CPUS_ON_NODE");
        int share = Neighbours > 1 ? (allotted ?? countMachine()) / Neighbours : usable;
        return Math.Clamp(Math.Min(share, Number("SLURM_CPUS_PER_TASK") ?? usable), 1, usable);
    }

    /// <summary>Some versions of srun do not take --cpus-per-task from the job, yet pass its variable on.</summary>
    public string? Shortfall(int usable) =>
        !IsMpirun && Number("SLURM_STEP_NUM_TASKS") is not null && Number("SLURM_CPUS_PER_TASK") is { } asked && asked > usable
            ? $"The job has {asked} CPUs for each task, but this task may use {usable}. Give srun --cpus-per-task={asked} too."
            : null;

    /// <summary>Slurm writes 8, 8, 8 and 4 tasks on four nodes as "8(x3),4".</summary>
    private int? TasksOnThisNode()
    {
        int node = Number("SLURM_NODEID") ?? 0;
        foreach (Match run in TaskCounts().Matches(variable("SLURM_STEP_TASKS_PER_NODE") ?? ""))
        {
            if ((node -= Parse(run.Groups["nodes"].Value) ?? 1) < 0)
                return Parse(run.Groups["tasks"].Value);
        }

        return null;
    }

    private int? Number(params string[] names) => names.Select(name => Parse(variable(name))).FirstOrDefault(n => n is not null);

    private static int? Parse(string? text) => int.TryParse(text, out int value) ? value : null;

    [GeneratedRegex(@"(?<tasks>[0-9]+)(\(x(?<nodes>[0-9]+)\))?")]
    private static partial Regex TaskCounts();
}
