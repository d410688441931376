using System.Diagnostics;
using System.Runtime.InteropServices;

namespace LearnedGradient.Cli;

/// <summary>
/// The six MPI calls that lgd needs, bound to the system's library at run time. Open MPI's handles are the addresses of
/// exported objects. MPICH's, and those of the libraries that share its ABI, are fixed integers. Either fits in a register.
/// </summary>
internal sealed unsafe class MpiCluster : ICluster
{
    private const string LibraryVariable = "LGD_MPI_LIBRARY";
    private const int Funneled = 1; // The process has threads, but only the main one calls MPI.

    private static readonly string[] OpenMpiNames = ["libmpi.so.40", "libmpi.40.dylib"];
    private static readonly string[] MpichNames = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];

    private readonly nint library = Load();
    private readonly nint world, floatType, sumOperation, inPlace;
    private readonly Stopwatch communicating = new();

    public MpiCluster()
    {
        (world, floatType, sumOperation, inPlace) = NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out nint openWorld)
            ? (openWorld, Export("ompi_mpi_float"), Export("ompi_mpi_op_sum"), (nint)1)
            : (0x44000000, 0x4C00040A, 0x58000003, -1);

        int provided, rank, size;
        Check(((delegate* unmanaged<void*, void*, int, int*, int>)Export("MPI_Init_thread"))(null, null, Funneled, &provided));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_rank"))(world, &rank));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_size"))(world, &size));
        (Rank, Size) = (rank, size);

        // With the wrong library each process believes that it is alone, and all would write the same files.
        if (size != Launcher.Size)
        {
            throw new UsageException(
                $"The launcher started {Launcher.Size} processes, but MPI sees {size}. Set {LibraryVariable} to the launcher's " +
                "own MPI library, or give srun the --mpi option that it needs.");
        }
    }

    public int Rank { get; }

    public int Size { get; }

    /// <summary>Time inside MPI, waiting for slower ranks included.</summary>
    public TimeSpan Communicating => communicating.Elapsed;

    public void Sum(Span<float> values)
    {
        var allReduce = (delegate* unmanaged<nint, float*, int, nint, nint, nint, int>)Export("MPI_Allreduce");
        communicating.Start();
        fixed (float* buffer = values)
            Check(allReduce(inPlace, buffer, values.Length, floatType, sumOperation, world));
        communicating.Stop();
    }

    public void Gather(ReadOnlySpan<float> mine, Span<float> all)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(all.Length, Rank == 0 ? (long)mine.Length * Size : 0);
        var gather = (delegate* unmanaged<float*, int, nint, float*, int, nint, int, nint, int>)Export("MPI_Gather");
        communicating.Start();
        fixed (float* send = mine, receive = all)
            Check(gather(send, mine.Length, floatType, receive, mine.Length, floatType, 0, world));
        communicating.Stop();
    }

    public void Finish() => Check(((delegate* unmanaged<int>)Export("MPI_Finalize"))());

    private static nint Load()
    {
        // Both may be installed, so the launcher's own kind comes first.
        bool mpichFirst = Environment.GetEnvironmentVariable("PMI_SIZE") is not null;
        string[] names = Environment.GetEnvironmentVariable(LibraryVariable) is { } chosen ? [chosen]
            : mpichFirst ? [.. MpichNames, .. OpenMpiNames]
            : [.. OpenMpiNames, .. MpichNames];
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint handle) && NativeLibrary.TryGetExport(handle, "MPI_Init_thread", out _))
                return handle;
        }

        throw new UsageException(
            $"lgd was launched as {Launcher.Size} processes, but no MPI library was found as {string.Join(" or ", names)}. " +
            $"Load your MPI module, or set {LibraryVariable} to the library's path.");
    }

    private static void Check(int status)
    {
        if (status != 0)
            throw new IOException($"An MPI call failed with code {status}.");
    }

    private nint Export(string name) => NativeLibrary.GetExport(library, name);
}
