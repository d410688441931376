namespace LearnedGradient.IO;

/// <summary>Geometries in words.</summary>
internal static class GeometryFindings
{
    public static Finding[] Describe(this Acquisition acquisition) => new GeometryContents(acquisition, null, true).Describe();

    /// <summary>All that a geometry file would say.</summary>
    public static Finding[] Describe(this GeometryContents contents)
    {
        (ImageGrid image, PhotonCounts? counts) = (contents.Slice.Geometry.Image, contents.Slice.Counts);
        return
        [
            .. contents.Volume is { Rotary: null } vectors ? [new("Views", vectors.DescribeViews())] : Beam(contents),
            new("Image", $"{image.Rows} x {image.Columns} pixels of {image.PixelSize:G6}"),
            .. contents.Volume is { Volume: var grid } ? [new("Volume", grid.DescribeSlices())] : Array.Empty<Finding>(),
            new("Data", counts is null
                ? "line integrals"
                : $"counts, I0 {counts.Photons:G6}, attenuation {counts.Attenuation:G6}"),
        ];
    }

    public static string DescribeViews(this VectorGeometry geometry) =>
        $"{geometry.ViewCount} of {(geometry.IsParallel ? "parallel rays" : "a cone")}, " +
        $"on a {(geometry.IsCurved ? "curved" : "flat")} " +
        $"detector of {geometry.DetectorRows} x {geometry.DetectorColumns}, " + geometry.Orbit switch
        {
            { OnAxis: null } => "that do not circle about z",
            { IsHelical: true } => "that circle about z and travel along it",
            { IsLevel: true } => "that circle about z",
            _ => "that circle about z and climb, as in laminography",
        };

    public static string DescribeHelix(this RotaryScan scan) =>
        $"the source {(scan.HelicalPitch < 0 ? "sinks" : "rises")} by {Math.Abs(scan.HelicalPitch):G6} in a turn, which is " +
        $"{Math.Abs(scan.HelicalPitch) * scan.Slice.Magnification / (scan.Panel.Rows * scan.Panel.RowSpacing):0.##} of the " +
        "detector's height at the axis";

    public static string DescribeLaminography(this RotaryScan scan) =>
        $"the central ray climbs at {scan.LaminographyDegrees:G6} degrees";

    public static string DescribeSlices(this VolumeGrid grid, string? unit = null) =>
        $"{Wording.Count(grid.Slices, "slice")}, {$"{grid.SliceSpacing:G6} {unit}".TrimEnd()} apart" +
        (grid.Offset == default
            ? ""
            : $", with its middle at x = {grid.Offset.X:G6}, y = {grid.Offset.Y:G6}, z = {grid.Offset.Z:G6}");

    private static IEnumerable<Finding> Beam(GeometryContents contents)
    {
        (ScanGeometry slice, RotaryScan? rotary) =
            (contents.Volume?.Rotary?.Slice ?? contents.Slice.Geometry, contents.Volume?.Rotary);
        string shape = slice is FanBeam { IsCurved: true } ? ", curved" : "";
        yield return new("Beam", slice is FanBeam fan
            ? $"{(rotary is null ? "fan" : "cone")}, SOD {fan.SourceToAxis:G6}, SDD {fan.SourceToDetector:G6}"
            : "parallel");
        yield return new("Angles", slice.Angles.ToString());
        yield return new(
            "Detector",
            $"{slice.Detector.Count} columns of {slice.Detector.Spacing:G6}, center {slice.Detector.Center:G6}{shape}");
        if (rotary?.Panel is { } panel)
            yield return new(
                "Rows",
                $"{panel.Rows} of {panel.RowSpacing:G6}, center {panel.CenterRow:G6}, roll {panel.RollDegrees:G6} degrees");
        else if (contents.RollDegrees != 0 || contents.RowSpacing is not null)
            yield return new(
                "Rows", $"of {contents.RowSpacing ?? slice.Detector.Spacing:G6}, roll {contents.RollDegrees:G6} degrees");
        if (rotary is { HelicalPitch: not 0 })
            yield return new("Helix", rotary.DescribeHelix());
        if (rotary is { LaminographyDegrees: not 0 })
            yield return new("Laminography", rotary.DescribeLaminography());
    }
}
