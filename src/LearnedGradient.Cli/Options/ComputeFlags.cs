using System.Runtime.InteropServices;
using LearnedGradient.Cuda;

namespace LearnedGradient.Cli;

/// <summary>Where a command computes. libtorch is loaded here.</summary>
internal sealed partial class ComputeFlags
{
    private readonly Option<int?> threads = Flag.Of<int?>("--threads", "N", "CPU threads [default: all]");
    private readonly Option<string?> device = Flag.Of<string?>("--device", "cpu|cuda[:N]", "Where to compute [default: cpu]");

    public IEnumerable<Option> All => [threads, device];

    /// <summary>Runs a job on the chosen threads and device, with its messages and progress on the terminal.</summary>
    public void Run(ParseResult args, Action<JobContext> job, ICluster? cluster = null, bool stopsByItself = false)
    {
        using var interruption = new Interruption(deferred: stopsByItself);
        job(Messages.Context with
        {
            Device = Start(args),
            Cluster = cluster ?? ICluster.Alone,
            Progress = Messages.Json ?? (IProgress<JobProgress>)new ProgressDisplay(),
            Cancellation = interruption.Token,
        });
    }

    private Device Start(ParseResult args)
    {
        Compute.Threads = args.GetValue(threads) ?? Launcher.ProcessorsForRank;
        int? gpu = (args.GetValue(device) ?? "cpu").Split(':') switch
        {
            ["cpu"] => null,
            ["cuda"] => Launcher.GpuForRank,
            ["cuda", var text] when int.TryParse(text, out int index) && index >= 0 => index,
            _ => throw new UsageException($"--device is '{args.GetValue(device)}'. Give cpu, cuda, or cuda:N for GPU number N."),
        };

        // Enable comes before any other use of libtorch, as it can say why a CUDA build does not load.
        Device? enabled = gpu is { } number ? CudaBackend.Enable(number) : null;
        TuneProcess();
        return enabled ?? CPU;
    }

    /// <summary>Settings of the whole process, which a library must leave to its host.</summary>
    public static void TuneProcess()
    {
        // The library's kernels do the heavy work, and libtorch's idle workers would spin on their cores.
        set_num_threads(1);

        // glibc returns each large block to the system when it is freed, and the next tensor pays in page faults.
        const int TrimThreshold = -1, MostMappings = -4;
        if (OperatingSystem.IsLinux() && !RuntimeInformation.RuntimeIdentifier.Contains("musl", StringComparison.Ordinal))
        {
            _ = SetAllocatorOption(MostMappings, 0);
            _ = SetAllocatorOption(TrimThreshold, int.MaxValue);

            // With this, libtorch asks for huge pages for its large tensors, which spares most of the remaining faults.
            _ = SetVariable("THP_MEM_ALLOC_ENABLE", "1", overwrite: 0);

            // libtorch takes a fifth of a second to dismantle its tables at exit. Handlers run last first, so this one ends the
            // process before that, and after the runtime has shut down.
            _ = OnExit(NativeLibrary.GetExport(NativeLibrary.Load("libc.so.6"), "_exit"), 0);
        }
    }

    // .NET keeps its own copy of the environment, which native code does not see.
    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetVariable(string name, string value, int overwrite);

    [LibraryImport("libc", EntryPoint = "on_exit")]
    private static partial int OnExit(nint handler, nint argument);

    [LibraryImport("libc", EntryPoint = "mallopt")]
    private static partial int SetAllocatorOption(int option, int value);
}
