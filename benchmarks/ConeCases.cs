using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using LearnedGradient.IO;

namespace LearnedGradient.Benchmarks;

/// <summary>The cone-beam table: 256³ voxels and 180 views of 256² cells.</summary>
internal static partial class ConeCases
{
    private const int Side = 256, Views = 180;

    // The variable that tells a case's process where the table has put the scan.
    private const string ScanFolder = "LGD_BENCHMARK_SCAN";

    private static readonly ConeBeam Scan = new(Angles.Even(Views, 0, 360.0 / Views), new FlatPanel(Side, Side, 1.5), 1000, 1500);

    private static readonly Dictionary<string, Func<VectorGeometry>> Orbits = new()
    {
        ["helical"] = () => VectorGeometry.Helical(Scan, pitch: Side / 4, Scan.Volume),
        ["laminographic"] = () => VectorGeometry.Laminographic(Scan, degrees: 30, Scan.Volume),
        ["curved"] = () => VectorGeometry.Cone(VectorsOf(VectorGeometry.Circular(Scan)), Side, Side, Scan.Volume, curved: true),
        ["random"] = () => VectorGeometry.Cone(RandomViews(), Side, Side, Scan.Volume),
    };

    public static void Table()
    {
        Console.WriteLine($"\n| Cone beam, {Side}³ from {Views} views of {Side}² | Ours | Memory | plastimatch | Ratio |");
        Console.WriteLine("| --- | --- | --- | --- | --- |");
        (Measurement backProjection, Measurement command) = Plastimatch();
        Row("projection", "project");
        Row("its adjoint", "adjoint");
        Row("FDK's back-projection", "back-project", backProjection);
        Row("FDK", "fdk");
        Row("projection, rolled panel", "project-rolled");
        Row("FDK, rolled panel", "fdk-rolled");
        foreach (string orbit in Orbits.Keys)
        {
            Row($"projection, {orbit}", $"project-{orbit}");
            Row($"its adjoint, {orbit}", $"adjoint-{orbit}");
        }

        DirectoryInfo folder = Directory.CreateTempSubdirectory("lgd-benchmark-");
        try
        {
            string geometry = Path.Combine(folder.FullName, "scan.json");
            GeometryFile.Write(geometry, Scan);
            new SimulationJob { GeometryPath = geometry }.Run(Path.ChangeExtension(geometry, ".npy"));
            Environment.SetEnvironmentVariable(ScanFolder, folder.FullName);
            Row("FDK, from file to file in a new process", "command-fbp", command);
            Row("learned, likewise", "command-learned");
        }
        finally
        {
            folder.Delete(recursive: true);
        }

        static void Row(string work, string name, Measurement? peer = null)
        {
            Measurement ours = Measurement.Ours($"cone {name}");
            string ratio = peer is { Missing: null } ? $"{peer.Milliseconds / ours.Milliseconds:F1}x" : "";
            Console.WriteLine($"| {work} | {ours.Time} | {ours.Memory} | {peer?.Time} | {ratio} |");
        }
    }

    public static double Time(string work, Device device)
    {
        if (work.Split('-') is ["command", string method])
            return Command(method);

        ConeBeam rolled = Scan.With(detector: Scan.Detector.With(rollDegrees: 1));
        LinearOperator op = work.Split('-', 2) switch
        {
            ["project"] => new ConeTransform(Scan),
            ["adjoint"] => new ConeTransform(Scan).Adjoint,
            ["back", "project"] =>
                VolumeKernelOperator.Projector(VectorGeometry.Circular(Scan), Discretization.PixelDriven).Adjoint,
            ["fdk"] => new Fdk(Scan),
            ["project", "rolled"] => new ConeTransform(rolled),
            ["fdk", "rolled"] => new Fdk(rolled),
            ["project", string orbit] => new VolumeTransform(Orbits[orbit]()),
            ["adjoint", string orbit] => new VolumeTransform(Orbits[orbit]()).Adjoint,
            _ => throw new ArgumentException($"There is no case 'cone {work}'."),
        };
        Tensor input = rand([.. op.Domain.Shape], device: device);
        return Measurement.Median(() => op.Apply(input).cpu());
    }

    private static IEnumerable<double[]> VectorsOf(VectorGeometry scan) => Enumerable.Range(0, Views).Select(scan.Vectors);

    /// <summary>The circle's distances and pixels, from all directions and with any roll.</summary>
    private static IEnumerable<double[]> RandomViews()
    {
        var random = new Random(1);
        Vector3D Direction() => new Vector3D(random.Uniform(-1, 1), random.Uniform(-1, 1), random.Uniform(-1, 1)).Unit;
        return
            from _ in Enumerable.Range(0, Views)
            let ahead = Direction()
            let columnStep = Scan.Detector.Spacing * Direction().Across(ahead).Unit
            select new[]
            {
                -Scan.SourceToAxis * ahead, (Scan.SourceToDetector - Scan.SourceToAxis) * ahead, columnStep,
                columnStep.Cross(ahead),
            }.SelectMany(part => new[] { part.X, part.Y, part.Z }).ToArray();
    }

    /// <summary>From a file to a file, and from the start of the process, which has done nothing else.</summary>
    private static double Command(string method)
    {
        string folder = Environment.GetEnvironmentVariable(ScanFolder) ?? throw new ArgumentException("Run the table 'cone'.");
        new ReconstructionJob { Method = method == "fbp" ? new FbpMethod() : new LearnedMethod() }
            .Run(Path.Combine(folder, "scan.npy"), null, Path.Combine(folder, "volume.npy"));
        return (DateTime.Now - Process.GetCurrentProcess().StartTime).TotalMilliseconds;
    }

    /// <summary>The time that <c>plastimatch fdk</c> reports for its back-projection, and that of its whole command.</summary>
    private static (Measurement BackProjection, Measurement Command) Plastimatch()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("lgd-benchmark-");
        try
        {
            for (int view = 0; view < Views; view++)
                WriteView(Path.Combine(folder.FullName, $"view{view:D4}"), VectorGeometry.Circular(Scan).Views[view]);
            string cube = $"{Side} {Side} {Side}", output = Path.Combine(folder.FullName, "volume.mha");
            string[] arguments = ["fdk", "-X", "c", "-r", cube, "-z", cube, "-I", folder.FullName, "-O", output];
            var start = new ProcessStartInfo("plastimatch", arguments) { RedirectStandardOutput = true };
            var clock = Stopwatch.StartNew();
            using Process process = Process.Start(start)!;
            string report = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return BackProjectionTime().Match(report) is { Success: true } seconds
                ? (new(1000 * double.Parse(seconds.Value, CultureInfo.InvariantCulture)), new(clock.Elapsed.TotalMilliseconds))
                : throw new InvalidOperationException($"plastimatch fdk reported no time: {report}");
        }
        catch (Win32Exception)
        {
            var missing = new Measurement(double.NaN, Missing: "not installed: plastimatch");
            return (missing, missing);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>An image, and beside it the central cell, the 3 x 4 projection matrix, R, D and the panel's normal.</summary>
    private static void WriteView(string stem, ViewVectors view)
    {
        float[] values = [.. Enumerable.Repeat(1f, Side * Side)];
        byte[] header = Encoding.ASCII.GetBytes($"Pf\n{Side} {Side}\n-1\n");
        File.WriteAllBytes($"{stem}.pfm", [.. header, .. MemoryMarshal.AsBytes(values.AsSpan())]);

        Vector3D normal = 1 / Scan.SourceToDetector * view.CentralRay;
        double perArea = 1 / (Scan.Detector.Spacing * Scan.Detector.Spacing);
        Vector3D[] matrix = [perArea * view.ColumnStep, perArea * view.RowStep, 1 / Scan.SourceToDetector * normal];
        File.WriteAllLines($"{stem}.txt",
        [
            $"{Scan.Detector.Center} {Scan.Detector.CenterRow}",
            .. matrix.Select(row => $"{row.X} {row.Y} {row.Z} {-row.Dot(view.Source)}"),
            $"{Scan.SourceToAxis}", $"{Scan.SourceToDetector}", $"{-normal.X} {-normal.Y} {-normal.Z}",
        ]);
    }

    [GeneratedRegex(@"(?<=Backprojection time = )[\d.]+")]
    private static partial Regex BackProjectionTime();
}
