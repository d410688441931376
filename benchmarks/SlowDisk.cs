using System.Diagnostics;
using LearnedGradient.IO;

namespace LearnedGradient.Benchmarks;

/// <summary>How much of a slow disk's time is hidden behind the reconstruction, with a reader that is throttled.</summary>
internal static class SlowDisk
{
    private const int Slices = 400;

    public static void Table()
    {
        Cli.ComputeFlags.TuneProcess();
        DirectoryInfo folder = Directory.CreateTempSubdirectory("lgd-benchmark-");
        try
        {
            string path = Path.Combine(folder.FullName, "stack.npy");
            new SimulationJob { Count = Slices }.Run(path);
            using Scan scan = Scan.Open(path);
            Run(scan, TimeSpan.Zero);
            TimeSpan unhindered = Run(scan, TimeSpan.Zero);
            Console.WriteLine($"\n| The disk's time for {Slices} slices | The run's | Their sum |\n| --- | --- | --- |");
            foreach (TimeSpan disk in new[] { 0, 0.5, 0.8, 2 }.Select(fraction => fraction * unhindered))
            {
                double run = (disk == TimeSpan.Zero ? unhindered : Run(scan, disk / Slices)).TotalSeconds;
                Console.WriteLine($"| {disk.TotalSeconds:F1} s | {run:F1} s | {(disk + unhindered).TotalSeconds:F1} s |");
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static TimeSpan Run(Scan scan, TimeSpan forRow)
    {
        using DisposeScope scope = NewDisposeScope();
        var context = new JobContext();
        using PreparedMethod method = new LearnedMethod().Prepare(scan.System(), () => scan.Read(0)[0], context);
        BlockPlan plan = new MemoryBudget(null).Plan(scan, scan.Slices, method.Reconstructor, new LearnedMethod(), ranks: 1);
        var disk = new Lock();
        var stream = new BlockStream(
            scan, method.Reconstructor, plan, new SliceReview(scan, measuresFit: false), new((_, _) => { }, null), context)
        {
            Read = row =>
            {
                lock (disk)
                    Thread.Sleep(forRow);
                return scan.ReadSinogram(row);
            },
        };
        long start = Stopwatch.GetTimestamp();
        stream.Run();
        return Stopwatch.GetElapsedTime(start);
    }
}
