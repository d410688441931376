namespace LearnedGradient.IO;

internal static class AcquisitionFindings
{
    /// <summary>All that a geometry file would say, in words.</summary>
    public static Finding[] Describe(this Acquisition acquisition)
    {
        (ScanGeometry geometry, PhotonCounts? counts) = acquisition;
        (Detector detector, ImageGrid image) = (geometry.Detector, geometry.Image);
        return
        [
            new("Beam", geometry is FanBeam fan ? $"fan, R {fan.SourceToAxis:G6}, D {fan.SourceToDetector:G6}" : "parallel"),
            new("Angles", geometry.Angles.ToString()),
            new("Detector", $"{detector.Count} cells of {detector.Spacing:G6}, center {detector.Center:G6}"),
            new("Image", $"{image.Rows} x {image.Columns} pixels of {image.PixelSize:G6}"),
            new(
                "Data",
                counts is null ? "line integrals" : $"counts, {counts.Photons:G6} photons, attenuation {counts.Attenuation:G6}"),
        ];
    }
}
