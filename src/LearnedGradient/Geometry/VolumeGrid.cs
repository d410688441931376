namespace LearnedGradient;

/// <summary>
/// The voxels of a volume <c>[slice, row, column]</c>. Each slice is an <see cref="ImageGrid"/>, and lies at
/// <c>z = (slice - (Slices - 1) / 2) * SliceSpacing</c> along the rotation axis, plus the <see cref="Offset"/>.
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
        Slices = Require.InRange(slices, 1, VolumeLimits.Slices, "number of slices");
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

    /// <summary>Where the volume's middle lies, in the geometry's length unit.</summary>
    /// <exception cref="ArgumentException">A coordinate is not finite.</exception>
    public (double X, double Y, double Z) Offset
    {
        get;
        init => field = double.IsFinite(value.X + value.Y + value.Z)
            ? value
            : throw new ArgumentException($"The volume's offset must be three finite numbers, but is {value}.");
    }

    internal ImageGrid Slice { get; }

    internal Vector3D Middle => new(Offset.X, Offset.Y, Offset.Z);

    internal double Z(double slice) => Offset.Z + (slice - (Slices - 1) / 2.0) * SliceSpacing;

    internal double SliceAt(double z) => (z - Offset.Z) / SliceSpacing + (Slices - 1) / 2.0;

    internal bool Contains(Vector3D point) => point - Middle is var from
        && 2 * Math.Abs(from.X) <= Columns * PixelSize && 2 * Math.Abs(from.Y) <= Rows * PixelSize
        && 2 * Math.Abs(from.Z) <= Slices * SliceSpacing;

    /// <summary>The corners of all that interpolation reaches: one voxel beyond the centres of the outermost.</summary>
    internal Vector3D[] Corners() =>
    [
        .. from slice in new[] { -1, Slices }
           from row in new[] { -1, Rows }
           from column in new[] { -1, Columns }
           select new Vector3D(Offset.X + Slice.X(column), Offset.Y + Slice.Y(row), Z(slice)),
    ];

    /// <summary>Some slices, which stay where they are. They may reach beyond the volume.</summary>
    internal VolumeGrid Part(Extent slices) =>
        new(slices.Count, Rows, Columns, PixelSize, SliceSpacing)
        {
            Offset = Offset with { Z = Z((slices.First + slices.End - 1) / 2.0) },
        };

    /// <summary>The same slices with other pixels.</summary>
    internal VolumeGrid WithSlice(ImageGrid grid) =>
        new(Slices, grid.Rows, grid.Columns, grid.PixelSize, SliceSpacing) { Offset = Offset };
}
