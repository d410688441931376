using System.Runtime.ExceptionServices;

namespace LearnedGradient;

/// <summary>The one parallelism setting of the library's CPU kernels.</summary>
public static class Compute
{
    private static int threads = Environment.ProcessorCount;

    /// <summary>
    /// The most threads that a kernel uses; by default, one for each processor. Results depend on it only through rounding.
    /// libtorch's own threads spin while they wait, so the kernels run fastest after <c>torch.set_num_threads(1)</c>.
    /// </summary>
    public static int Threads
    {
        get => threads;
        set => threads = Require.InRange(value, 1, 1024, "number of threads");
    }

    /// <summary>Set on a thread that works beside the kernels, and so must leave the others to them.</summary>
    [field: ThreadStatic]
    internal static bool WorksAlone { get; set; }

    /// <summary>Runs tasks 0 to count - 1, each thread taking the next one as it becomes free.</summary>
    internal static void For(int count, Action<int> task)
    {
        int workers = WorksAlone ? 1 : Math.Min(Threads, count);
        int next = -1;
        if (workers <= 1)
            Work(0);
        else
            RunOnWorkers(workers, Work);

        void Work(int worker)
        {
            for (int index; (index = Interlocked.Increment(ref next)) < count;)
                task(index);
        }
    }

    /// <summary>Throws a task's own exception, as a loop on one thread would.</summary>
    private static void RunOnWorkers(int workers, Action<int> work)
    {
        try
        {
            Parallel.For(0, workers, work);
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }
    }

    /// <summary>The middles of equal parts of a range.</summary>
    internal static IEnumerable<int> Spread(int count, int length) =>
        Enumerable.Range(0, Math.Min(count, length)).Select(part => (int)((part + 0.5) * length / Math.Min(count, length)));

    internal static int DivideUp(int value, int divisor) => (value + divisor - 1) / divisor;
}
