namespace LearnedGradient.Cli;

/// <summary>Tells the user what was understood of a scan.</summary>
internal static class ScanReport
{
    public static void Print(Scan scan)
    {
        Messages.Facts(scan.Findings);
        foreach (string warning in scan.Warnings)
            Messages.Warning(warning);
    }

    public static void PrintRepairs(Scan scan)
    {
        if (scan.RepairedValues > 0)
        {
            Messages.Facts(
            [
                ("Repaired", $"{Messages.Count(scan.RepairedValues, "reading")} at or below zero, from their neighbours"),
            ]);
        }
    }

    public static IEnumerable<(string Topic, string Text)> Describe(Acquisition acquisition)
    {
        (ScanGeometry geometry, PhotonCounts? counts) = acquisition;
        yield return (
            "Beam",
            geometry is FanBeam fan ? $"fan, R {fan.SourceToAxis:G6}, D {fan.SourceToDetector:G6}" : "parallel");
        yield return ("Angles", geometry.Angles.ToString());
        yield return (
            "Detector",
            $"{geometry.Detector.Count} cells of {geometry.Detector.Spacing:G6}, center {geometry.Detector.Center:G6}");
        yield return ("Image", $"{geometry.Image.Rows} x {geometry.Image.Columns} pixels of {geometry.Image.PixelSize:G6}");
        yield return (
            "Data",
            counts is null ? "line integrals" : $"counts, {counts.Photons:G6} photons, attenuation {counts.Attenuation:G6}");
    }
}
