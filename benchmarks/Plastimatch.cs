using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace LearnedGradient.Benchmarks;

/// <summary>A peer's FDK on the CPU, for a scan whose voxels are one unit wide.</summary>
internal static partial class Plastimatch
{
    /// <summary>The time that <c>plastimatch fdk</c> reports for its back-projection, and that of its whole command.</summary>
    public static (Measurement BackProjection, Measurement Command) Time(ConeBeam scan)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("lgd-benchmark-");
        try
        {
            foreach ((int index, ViewVectors view) in VectorGeometry.Circular(scan).Views.Index())
                WriteView(Path.Combine(folder.FullName, $"view{index:D4}"), scan, view);
            string cube = $"{scan.Volume.Columns} {scan.Volume.Rows} {scan.Volume.Slices}";
            string output = Path.Combine(folder.FullName, "volume.mha");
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
    private static void WriteView(string stem, ConeBeam scan, ViewVectors view)
    {
        float[] values = [.. Enumerable.Repeat(1f, scan.Detector.Count * scan.Detector.Rows)];
        byte[] header = Encoding.ASCII.GetBytes($"Pf\n{scan.Detector.Count} {scan.Detector.Rows}\n-1\n");
        File.WriteAllBytes($"{stem}.pfm", [.. header, .. MemoryMarshal.AsBytes(values.AsSpan())]);

        Vector3D normal = 1 / scan.SourceToDetector * view.CentralRay;
        double perArea = 1 / (scan.Detector.Spacing * scan.Detector.Spacing);
        Vector3D[] matrix = [perArea * view.ColumnStep, perArea * view.RowStep, 1 / scan.SourceToDetector * normal];
        File.WriteAllLines($"{stem}.txt",
        [
            $"{scan.Detector.Center} {scan.Detector.CenterRow}",
            .. matrix.Select(row => $"{row.X} {row.Y} {row.Z} {-row.Dot(view.Source)}"),
            $"{scan.SourceToAxis}", $"{scan.SourceToDetector}", $"{-normal.X} {-normal.Y} {-normal.Z}",
        ]);
    }

    [GeneratedRegex(@"(?<=Backprojection time = )[\d.]+")]
    private static partial Regex BackProjectionTime();
}
