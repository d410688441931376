using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace LearnedGradient.Benchmarks;

/// <summary>The cone-beam table: 256³ voxels and 180 views of 256² cells.</summary>
internal static partial class ConeCases
{
    private const int Side = 256, Views = 180;

    private static readonly ConeBeam Scan = new(Angles.Even(Views, 0, 360.0 / Views), new FlatPanel(Side, Side, 1.5), 1000, 1500);

    public static void Table()
    {
        Console.WriteLine($"\n| Cone beam, {Side}³ from {Views} views of {Side}² | Ours | Memory | plastimatch | Ratio |");
        Console.WriteLine("| --- | --- | --- | --- | --- |");
        Row("projection", "project");
        Row("its adjoint", "adjoint");
        Row("FDK's back-projection", "back-project", Plastimatch());
        Row("FDK", "fdk");
        Row("projection, rolled panel", "project-rolled");
        Row("FDK, rolled panel", "fdk-rolled");

        static void Row(string work, string name, Measurement? peer = null)
        {
            Measurement ours = Measurement.Ours($"cone {name}");
            string ratio = peer is { Missing: null } ? $"{peer.Milliseconds / ours.Milliseconds:F1}x" : "";
            Console.WriteLine($"| {work} | {ours.Time} | {ours.Memory} | {peer?.Time} | {ratio} |");
        }
    }

    public static double Time(string work, Device device)
    {
        ConeBeam rolled = Scan.With(detector: Scan.Detector.With(rollDegrees: 1));
        LinearOperator op = work switch
        {
            "project" => new ConeTransform(Scan),
            "adjoint" => new ConeTransform(Scan).Adjoint,
            "back-project" => ConeKernelOperator.Projector(Scan, Discretization.PixelDriven).Adjoint,
            "fdk" => new Fdk(Scan),
            "project-rolled" => new ConeTransform(rolled),
            "fdk-rolled" => new Fdk(rolled),
            _ => throw new ArgumentException($"There is no case 'cone {work}'."),
        };
        Tensor input = rand([.. op.Domain.Shape], device: device);
        return Measurement.Median(() => op.Apply(input).cpu());
    }

    /// <summary>The time that <c>plastimatch fdk</c> itself reports for its back-projection, on the same geometry.</summary>
    private static Measurement Plastimatch()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("lgd-benchmark-");
        try
        {
            for (int view = 0; view < Views; view++)
                WriteView(Path.Combine(folder.FullName, $"view{view:D4}"), Scan.View(view));
            string cube = $"{Side} {Side} {Side}", output = Path.Combine(folder.FullName, "volume.mha");
            string[] arguments = ["fdk", "-X", "c", "-f", "none", "-r", cube, "-z", cube, "-I", folder.FullName, "-O", output];
            var start = new ProcessStartInfo("plastimatch", arguments) { RedirectStandardOutput = true };
            using Process process = Process.Start(start)!;
            string report = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return BackProjectionTime().Match(report) is { Success: true } seconds
                ? new Measurement(1000 * double.Parse(seconds.Value, CultureInfo.InvariantCulture))
                : throw new InvalidOperationException($"plastimatch fdk reported no time: {report}");
        }
        catch (Win32Exception)
        {
            return new Measurement(double.NaN, Missing: "not installed: plastimatch");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>An image, and beside it the central cell, the 3 x 4 projection matrix, R, D and the panel's normal.</summary>
    private static void WriteView(string stem, ConeView view)
    {
        float[] values = [.. Enumerable.Repeat(1f, Side * Side)];
        byte[] header = Encoding.ASCII.GetBytes($"Pf\n{Side} {Side}\n-1\n");
        File.WriteAllBytes($"{stem}.pfm", [.. header, .. MemoryMarshal.AsBytes(values.AsSpan())]);

        Vector3D normal = 1 / Scan.SourceToDetector * (view.DetectorCenter - view.Source);
        double perArea = 1 / (Scan.Detector.Spacing * Scan.Detector.Spacing);
        Vector3D[] matrix = [perArea * view.CellAxis, perArea * view.RowAxis, 1 / Scan.SourceToDetector * normal];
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
