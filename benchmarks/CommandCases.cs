using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using LearnedGradient.IO;

namespace LearnedGradient.Benchmarks;

/// <summary>
/// Whole commands of the <c>lgd</c> that was built last, or of the one that LGD names. GNU time measures them. Their scans take
/// 6 GB in the temporary folder; or in the one that LGD_BENCHMARK_SCANS names, where they are kept.
/// </summary>
internal sealed class CommandCases(string folder)
{
    private const int StackSlices = 24;

    private static readonly string Lgd = Environment.GetEnvironmentVariable("LGD") ?? Path.GetFullPath(
        Path.Combine(AppContext.BaseDirectory, "../../../../src/LearnedGradient.Cli/bin/Release/net10.0/lgd"));

    private string Output => Path.Combine(folder, "result.npy");

    public static void Volumes() => InFolder(cases => cases.VolumeRows());

    public static void LargeVolumes() => InFolder(cases => cases.LargeRows());

    private static void InFolder(Action<CommandCases> rows)
    {
        string? kept = Environment.GetEnvironmentVariable("LGD_BENCHMARK_SCANS");
        DirectoryInfo folder = kept is null
            ? Directory.CreateTempSubdirectory("lgd-benchmark-")
            : Directory.CreateDirectory(kept);
        Console.WriteLine("\n| Command | Time | CPU time | Memory | PSNR |\n| --- | --- | --- | --- | --- |");
        try
        {
            rows(new(folder.FullName));
        }
        finally
        {
            if (kept is null)
                folder.Delete(recursive: true);
        }
    }

    private static ConeBeam Cone(int side, int views) => new(
        Angles.Even(views, 0, 360.0 / views), new FlatPanel(side, side, 1.5), 1000.0 * side / 256, 1500.0 * side / 256);

    private void VolumeRows()
    {
        string cone = Simulated(Cone(256, 360));
        Reconstruct("learned cone, 256³ from 360 views", cone);
        Reconstruct("the same on one thread", cone, "--threads", "1");
        Reconstruct("the same with --report", cone, "--report", Path.Combine(folder, "report.html"));
        Reconstruct("FDK of the same", cone, "--method", "fbp");
        Console.WriteLine($"| plastimatch fdk -X c, of the same size | {Plastimatch.Time(Cone(256, 360)).Command.Time} | | | |");

        string sparse = Simulated(new ParallelBeam(Angles.Even(32, 0, 180.0 / 32), new Detector(128)), slices: 32);
        Row("evaluate --as-volume --compare tv, 32 slices of 128² from 32 views", null,
            "evaluate", sparse, "--truth", Truth(sparse), "--as-volume", "--compare", "tv");

        // The first run of a command leaves the list of what the next can compile ahead.
        Reconstruct("samples/sinogram.npy", Path.Combine(AppContext.BaseDirectory, "../../../../samples/sinogram.npy"));
        if (Environment.GetEnvironmentVariable("LGD_REFERENCE_DATA") is not { } data)
            return;

        for (int run = 1; run <= 3; run++)
            Reconstruct($"the tooth, run {run}", Path.Combine(data, "measured", "tooth.h5"));
        foreach (string scan in new[] { "oat", "coffee" })
            Reconstruct($"{scan}, a fan slice of 1944² from 360 views", EveryTenthView(Path.Combine(data, "large", scan)));
    }

    private string EveryTenthView(string path)
    {
        using DisposeScope scope = NewDisposeScope();
        using Scan scan = Scan.Open(path);
        int[] views = [.. Enumerable.Sequence(0, scan.Acquisition.Geometry.Angles.Count - 2, 10)];
        string sparse = Path.Combine(folder, $"{Path.GetFileName(path)}.npy");
        ArrayFile.Write(sparse, scan.Read(0)[0].Pick(views, 0).contiguous());
        GeometryFile.Write(Path.ChangeExtension(sparse, ".json"), new Acquisition(scan.Acquisition.Geometry.WithViews(views)));
        return sparse;
    }

    private void LargeRows()
    {
        Reconstruct("learned cone, 512³ from 720 views, under 4G", Simulated(Cone(512, 720)), "--max-memory", "4G");

        ConeBeam wide = Cone(1024, 900);
        string[] cone = Extruded("cone-1024", wide.Fan, wide.Detector.Rows, path => GeometryFile.Write(path, wide));
        Reconstruct("FDK, 1024³ from 900 views, under 4G", cone[0], [.. cone[1..], "--method", "fbp", "--max-memory", "4G"]);

        Acquisition slice = Cases.Problem("2048x1800");
        string[] stack = Extruded("stack", slice.Geometry, StackSlices, path => GeometryFile.Write(path, slice));
        Reconstruct($"learned, {StackSlices} neighbouring slices of 2048² from 1800 views", stack[0], stack[1..]);
        Reconstruct("the same under 12G", stack[0], [.. stack[1..], "--max-memory", "12G"]);
        Reconstruct("the same with --separate-slices", stack[0], [.. stack[1..], "--separate-slices"]);
    }

    private static string Truth(string scan) => Path.ChangeExtension(scan, ".truth.npy");

    /// <summary>The phantom of balls, with 3% noise.</summary>
    private string Simulated(ConeBeam cone)
    {
        string scan = Path.Combine(folder, $"cone-{cone.Volume.Rows}.npy");
        if (!File.Exists(scan))
        {
            GeometryFile.Write(Path.ChangeExtension(scan, ".json"), cone);
            Run(["simulate", "--geometry", Path.ChangeExtension(scan, ".json"), "-o", scan, "--truth", Truth(scan)]);
        }

        return scan;
    }

    private string Simulated(ScanGeometry geometry, int slices)
    {
        using DisposeScope scope = NewDisposeScope();
        string scan = Path.Combine(folder, "sparse.npy");
        var random = new Random(0);
        Tensor truth = BallPhantom.Draw(new VolumeGrid(slices, geometry.Image.Rows, geometry.Image.Columns), random);
        ArrayFile.Write(Truth(scan), truth);
        ArrayFile.Write(scan, Noise.Gaussian(new RayTransform(geometry).Apply(truth), 0.03, random));
        GeometryFile.Write(Path.ChangeExtension(scan, ".json"), new Acquisition(geometry));
        return scan;
    }

    /// <summary>A long object whose inside grows denser along the axis, which is quick to scan: its file and its flags.</summary>
    private string[] Extruded(string name, ScanGeometry slice, int rows, Action<string> writeGeometry)
    {
        using DisposeScope scope = NewDisposeScope();
        (string scan, string geometry) = (Path.Combine(folder, $"{name}.raw"), Path.Combine(folder, $"{name}.json"));
        writeGeometry(geometry);
        if (!File.Exists(scan))
        {
            var project = new RayTransform(slice, ProjectorKind.Automatic);
            Tensor shell = Phantoms.SheppLogan(slice.Image);
            Tensor body = project.Apply(shell);
            Tensor inside = project.Apply(shell * Phantoms.RandomEllipses(slice.Image, new Random(0)));
            using FileStream file = File.Create(scan);
            for (int row = 0; row < rows; row++)
            {
                using DisposeScope each = NewDisposeScope();
                Tensor clean = body + inside * ((double)row / rows);
                file.Write(MemoryMarshal.AsBytes(randn_like(clean).mul_(0.03 * clean.mean()).add_(clean).AsSpan()));
            }
        }

        return [scan, "--geometry", geometry, "--shape", $"{rows}x{slice.Angles.Count}x{slice.Detector.Count}", "--dtype", "<f4"];
    }

    private void Reconstruct(string title, string scan, params string[] flags) =>
        Row(title, File.Exists(Truth(scan)) ? Truth(scan) : null, ["reconstruct", scan, "-o", Output, .. flags]);

    private void Row(string title, string? truth, params string[] arguments)
    {
        using DisposeScope scope = NewDisposeScope();
        double[] used = Run(arguments);
        string score = truth is null
            ? ""
            : $"{Metrics.Psnr(ArrayFile.Read(Output).flatten(0, 1), ArrayFile.Read(truth).flatten(0, 1)):F2} dB";
        Console.WriteLine($"| {title} | {used[0]:G3} s | {used[1] + used[2]:G3} s | {used[3] * 1024 / 1e9:F2} GB | {score} |");
    }

    /// <summary>The seconds that passed, those of the user's and the system's CPU time, and the peak memory in KiB.</summary>
    private static double[] Run(string[] arguments)
    {
        var start = new ProcessStartInfo("/usr/bin/time", ["-f", "%e %U %S %M", Lgd, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process process = Process.Start(start)!;
        _ = process.StandardOutput.ReadToEndAsync();
        string errors = process.StandardError.ReadToEnd().TrimEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? [.. errors.Split('\n')[^1].Split(' ').Select(figure => double.Parse(figure, CultureInfo.InvariantCulture))]
            : throw new InvalidOperationException($"lgd {string.Join(' ', arguments)} failed: {errors}");
    }
}
