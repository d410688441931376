namespace LearnedGradient;

/// <summary>
/// The voxels of a volume <c>[slice, row, column]</c>. Each slice is an <see cref="ImageGrid"/>, and lies at
/// <c>z = (slice - (Slices - 1) / 2) * SliceSpacing</c> along the rotation axis.
/// </summary>
public sealed record VolumeGrid
{
    /// <summary>Creates a grid. Without a <paramref name="sliceSpacing"/> its voxels are cubes.</summary>
    /// <exception cref="ArgumentException">
    /// A size is not positive, there are more than 16384 slices, or a slice's side is longer than 4096 pixels.
    /// </exception>
    public VolumeGrid(int slices, int rows, int columns, double pixelSize = 1, double? sliceSpacing = null)
    {
        Slice = new ImageGrid(rows, columns, pixelSize);
        Slices = Require.InRange(slices, 1, ConeLimits.Slices, "number of slices");
        SliceSpacing = Require.Positive(sliceSpacing ?? pixelSize, "slice spacing");
    }

    /// <summary>The number of slices.</summary>
    public int Slices { get; }

    /// <summary>A slice's height in pixels.</summary>
    public int Rows => Slice.Rows;

    /// <summary>A slice's width in pixels.</summary>
    public int Columns => Slice.Columns;

    /// <summary>The side of a slice's pixels, in the geometry's length unit.</summary>
    public double PixelSize => Slice.PixelSize;

    /// <summary>The distance between neighbouring slices, in the geometry's length unit.</summary>
    public double SliceSpacing { get; }

    internal ImageGrid Slice { get; }

    /// <summary>The z of the volume's middle. Only a part of a volume has any but zero.</summary>
    internal double Elevation { get; private init; }

    internal double Z(double slice) => Elevation + (slice - (Slices - 1) / 2.0) * SliceSpacing;

    internal double SliceAt(double z) => (z - Elevation) / SliceSpacing + (Slices - 1) / 2.0;

    /// <summary>Some slices, which stay where they are. They may reach beyond the volume.</summary>
    internal VolumeGrid Part(Extent slices) =>
        new(slices.Count, Rows, Columns, PixelSize, SliceSpacing) { Elevation = Z((slices.First + slices.End - 1) / 2.0) };

    /// <summary>The same slices with other pixels.</summary>
    internal VolumeGrid WithSlice(ImageGrid grid) =>
        new(Slices, grid.Rows, grid.Columns, grid.PixelSize, SliceSpacing) { Elevation = Elevation };

    /// <summary>Voxels about so many times as wide and as high, over the same field or just within it.</summary>
    internal VolumeGrid Coarser(int scale, int sliceScale)
    {
        (int rows, int columns) = (Compute.DivideUp(Rows, scale), Compute.DivideUp(Columns, scale));
        int slices = Compute.DivideUp(Slices, sliceScale);
        double pixelSize = PixelSize * Math.Min((double)Rows / rows, (double)Columns / columns);
        return new(slices, rows, columns, pixelSize, SliceSpacing * Slices / slices) { Elevation = Elevation };
    }
}
