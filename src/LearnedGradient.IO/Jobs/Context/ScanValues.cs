using System.Text.Json.Nodes;

namespace LearnedGradient.IO;

/// <summary>What a program needs to place a scan's images, for <see cref="JobContext.OnValue"/>.</summary>
internal static class ScanValues
{
    public static void Give(this JobContext context, Scan scan)
    {
        if (context.OnValue is not { } give)
            return;

        (StackShape shape, ScanGeometry geometry) = (scan.ImageShape, scan.Acquisition.Geometry);
        double pixel = geometry.Image.PixelSize;
        give("shape", shape.IsStack ? new JsonArray(shape.Slices, shape.Rows, shape.Columns) : [shape.Rows, shape.Columns]);
        give("voxel_size", shape.IsStack ? new JsonArray(scan.SliceDistance, pixel, pixel) : [pixel, pixel]);
        give("length_unit", scan.LengthUnit);
        give("center", scan.HasCenter ? scan.CenterOption(geometry.Detector.Center) : null);
        context.Give(scan.AsRead with { StatesKind = true });
    }

    public static void Give(this JobContext context, GeometryContents? geometry) =>
        context.OnValue?.Invoke("geometry", geometry is null ? null : GeometryWriter.ToJson(geometry));

    /// <summary>A centre as its option counts it: in the file's columns, before any binning.</summary>
    public static double CenterOption(this Scan scan, double center)
    {
        int bin = scan.Options.Bin ?? 1;
        return center * bin + (bin - 1) / 2.0;
    }
}
