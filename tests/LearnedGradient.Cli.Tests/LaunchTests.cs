namespace LearnedGradient.Cli.Tests;

/// <summary>The environments are those that Slurm 22.05 and MPICH's mpirun give, less what is not read.</summary>
public class LaunchTests
{
    private const string Step = "SLURM_STEP_NUM_TASKS=4 SLURM_STEP_TASKS_PER_NODE=4 SLURM_NODEID=0 SLURM_LOCALID=3";
    private const string Task = $"{Step} SLURM_TASK_PID=100", Child = $"{Step} SLURM_TASK_PID=99";

    [Theory]
    [InlineData("", 1, false)]
    [InlineData("SLURM_NTASKS=4 SLURM_LOCALID=0 SLURM_TASK_PID=99", 1, false)] // a batch script
    [InlineData("SLURM_NTASKS=4 SLURM_STEP_NUM_TASKS=1 SLURM_TASK_PID=99", 1, false)] // the shell of salloc
    [InlineData($"{Child} SLURM_PTY_PORT=4", 1, true)] // srun --pty bash
    [InlineData($"{Child} PMI_SIZE=4", 1, true)] // a script under srun --mpi=pmi2
    [InlineData($"{Child} LGD_MPI=1", 4, false)]
    [InlineData(Task, 4, false)]
    [InlineData($"{Task} SLURM_PTY_PORT=4", 4, false)] // srun, typed into such a shell
    [InlineData($"{Task} LGD_MPI=0", 1, false)]
    [InlineData($"{Child} PMI_SIZE=2 MPI_LOCALNRANKS=2", 2, false)] // mpirun, typed into it
    [InlineData($"{Child} OMPI_COMM_WORLD_SIZE=6", 6, false)]
    public void Only_processes_that_were_launched_together_are_a_job(string environment, int size, bool explains) =>
        Assert.Equal((size, explains), (In(environment).Size, In(environment).WhyAlone is not null));

    [Theory]
    [InlineData(Task, 1, 0)] // --gpus-per-task=1
    [InlineData(Task, 4, 3)]
    [InlineData(Task, 2, 1)]
    [InlineData(Task, 0, 0)]
    [InlineData(Child, 4, 3)]
    [InlineData($"{Child} OMPI_COMM_WORLD_SIZE=6 OMPI_COMM_WORLD_LOCAL_RANK=2", 4, 2)]
    public void A_rank_takes_a_GPU_that_it_sees(string environment, int visible, int gpu) =>
        Assert.Equal(gpu, In(environment).Gpu(() => visible));

    [Theory]
    [InlineData("", 64, 64)]
    [InlineData("SLURM_CPUS_PER_TASK=6", 64, 6)]
    [InlineData($"{Task} SLURM_CPUS_PER_TASK=6 SLURM_CPUS_ON_NODE=24", 64, 6)]
    [InlineData($"{Task} SLURM_CPUS_PER_TASK=6 SLURM_CPUS_ON_NODE=24", 2, 2)]
    [InlineData($"{Task} SLURM_CPUS_ON_NODE=8", 8, 2)]
    [InlineData("SLURM_STEP_NUM_TASKS=28 SLURM_STEP_TASKS_PER_NODE=8(x3),4 SLURM_NODEID=2", 64, 8)]
    [InlineData("SLURM_STEP_NUM_TASKS=28 SLURM_STEP_TASKS_PER_NODE=8(x3),4 SLURM_NODEID=3", 64, 16)]
    [InlineData("OMPI_COMM_WORLD_SIZE=256 OMPI_COMM_WORLD_LOCAL_SIZE=128", 64, 1)]
    [InlineData("PMI_SIZE=2 MPI_LOCALNRANKS=2 SLURM_CPUS_ON_NODE=1", 64, 32)]
    public void A_rank_takes_its_share_of_the_processors(string environment, int usable, int threads) =>
        Assert.Equal(threads, In(environment).Processors(usable, () => 64));

    [Fact]
    public void A_step_with_fewer_processors_than_its_job_is_noticed()
    {
        Assert.Contains("srun --cpus-per-task=6", In($"{Task} SLURM_CPUS_PER_TASK=6").Shortfall(usable: 1));
        Assert.Null(In($"{Task} SLURM_CPUS_PER_TASK=6").Shortfall(usable: 6));
    }

    private static Launch In(string environment)
    {
        Dictionary<string, string> variables = environment.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(setting => setting.Split('=')).ToDictionary(setting => setting[0], setting => setting[1]);
        return new Launch(variables.GetValueOrDefault, processId: 100);
    }
}
