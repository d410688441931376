using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>An affine function of a row and a column.</summary>
internal readonly record struct Affine(float Corner, float PerRow, float PerColumn)
{
    public float At(float row, float column) => Corner + PerRow * row + PerColumn * column;
}

/// <summary>
/// A <see cref="ConeView"/> onto an upright panel, in indices. The voxel falls on cell <c>Center + Across / Depth</c> of row
/// <c>SourceRow + (slice - SourceSlice) * RowsPerSlice / Depth</c>. CPU and GPU kernels share it.
/// </summary>
/// <param name="Across">The distance from the central ray, in cells as seen at the axis.</param>
/// <param name="Depth">The distance from the source along the panel's normal, over that of the axis.</param>
/// <param name="Center">The cell of the central ray.</param>
/// <param name="SourceSlice">The slice that is level with the source.</param>
/// <param name="SourceRow">The detector row that is level with the source.</param>
/// <param name="RowsPerSlice">The slice spacing, in detector rows as seen at the axis.</param>
/// <param name="PixelSize">The voxels' width, in the geometry's length unit.</param>
/// <param name="RowSpacing">The distance between detector rows as seen at the axis, in that unit.</param>
internal readonly record struct ViewMap(
    Affine Across, Affine Depth, float Center, float SourceSlice, float SourceRow, float RowsPerSlice, float PixelSize,
    float RowSpacing)
{
    // Keeps a point at the source itself from dividing by zero.
    private const float LeastDepth = 1e-6f;

    // A panel farther off than this many cells sees nothing, and its products still fit a float.
    private const double Farthest = 1e12;

    public static ViewMap[] Of(ConeBeam geometry) => geometry.Detector.RollDegrees == 0
        ? [.. geometry.Angles.Select((_, view) => Of(geometry.View(view), geometry.Detector, geometry.Volume))]
        : throw new ArgumentException("The kernels need a panel without roll.", nameof(geometry));

    [MethodImpl(Simd.Inline)]
    public float DepthAt(float row, float column) => MathF.Max(Depth.At(row, column), LeastDepth);

    /// <summary>Zero along a cell's rays, and positive towards later cells.</summary>
    [MethodImpl(Simd.Inline)]
    public Affine Beyond(int cell) => new(
        Across.Corner - (cell - Center) * Depth.Corner,
        Across.PerRow - (cell - Center) * Depth.PerRow,
        Across.PerColumn - (cell - Center) * Depth.PerColumn);

    [MethodImpl(Simd.Inline)]
    public Sheet SheetOf(int cell)
    {
        Affine side = Beyond(cell);
        bool flat = MathF.Abs(side.PerRow) > MathF.Abs(side.PerColumn);
        float scale = -1 / (flat ? side.PerRow : side.PerColumn);
        float start = side.Corner * scale, slope = (flat ? side.PerColumn : side.PerRow) * scale;
        float along = flat ? Depth.PerColumn : Depth.PerRow, sideways = flat ? Depth.PerRow : Depth.PerColumn;
        return new Sheet(flat ? 1 : 0, start, slope, Depth.Corner + sideways * start, along + sideways * slope);
    }

    /// <summary>The slices from one detector row's ray to the next, at a step of a sheet.</summary>
    [MethodImpl(Simd.Inline)]
    public float SlicesPerRow(Sheet sheet, int step) =>
        MathF.Max(sheet.Depth + sheet.DepthPerStep * step, LeastDepth) / RowsPerSlice;

    /// <summary>The length of a step of one ray, in the geometry's length unit.</summary>
    [MethodImpl(Simd.Inline)]
    public float StepLength(Sheet sheet, int detectorRow)
    {
        float climb = sheet.DepthPerStep * RowSpacing * (detectorRow - SourceRow);
        return MathF.Sqrt(PixelSize * PixelSize * (1 + sheet.Slope * sheet.Slope) + climb * climb);
    }

    /// <summary>The fractional cells between which a rectangle of pixels falls: all, if it reaches the source.</summary>
    public CellSpan ShadowOf(float top, float left, float bottom, float right)
    {
        float a = Across.At(top, left) / DepthAt(top, left), b = Across.At(top, right) / DepthAt(top, right);
        float c = Across.At(bottom, left) / DepthAt(bottom, left), d = Across.At(bottom, right) / DepthAt(bottom, right);
        float nearest = Depth.At(Depth.PerRow > 0 ? top : bottom, Depth.PerColumn > 0 ? left : right);
        return new CellSpan(
            nearest > LeastDepth ? Center + MathF.Min(MathF.Min(a, b), MathF.Min(c, d)) : float.MinValue,
            nearest > LeastDepth ? Center + MathF.Max(MathF.Max(a, b), MathF.Max(c, d)) : float.MaxValue);
    }

    private static ViewMap Of(ConeView view, FlatPanel panel, VolumeGrid volume)
    {
        // The normal is scaled so that the axis lies at depth 1; the panel's depth is then the magnification.
        Vector3D normal = view.RowAxis.Cross(view.CellAxis), toPanel = view.DetectorCenter - view.Source;
        Vector3D depth = -1 / normal.Dot(view.Source) * normal;
        double magnification = depth.Dot(toPanel);
        Vector3D perCell = 1 / view.CellAxis.Dot(view.CellAxis) * view.CellAxis;
        Vector3D across = magnification * perCell - perCell.Dot(toPanel) * depth;
        double rowSpacing = view.RowAxis.Z / magnification;
        return new ViewMap(
            Over(across), Over(depth), Bounded(panel.Center), Bounded(volume.SliceAt(view.Source.Z)),
            Bounded(panel.CenterRow - toPanel.Z / view.RowAxis.Z), (float)(volume.SliceSpacing / rowSpacing),
            (float)volume.PixelSize, (float)rowSpacing);

        Affine Over(Vector3D gradient) => new(
            (float)gradient.Dot(new Vector3D(volume.Slice.X(0), volume.Slice.Y(0), 0) - view.Source),
            (float)(-gradient.Y * volume.PixelSize),
            (float)(gradient.X * volume.PixelSize));

        static float Bounded(double index) => (float)Math.Clamp(index, -Farthest, Farthest);
    }
}

/// <summary>The rays to one cell of every detector row. Seen from above they are one <see cref="JosephRay"/>.</summary>
/// <param name="Flat">1 if they step through columns, and 0 if through rows.</param>
/// <param name="Start">The fractional column (row, if flat) at step 0.</param>
/// <param name="Slope">The change of that position in a step, from -1 to 1.</param>
/// <param name="Depth">The <see cref="ViewMap.Depth"/> at step 0.</param>
/// <param name="DepthPerStep">Its change in a step.</param>
internal readonly record struct Sheet(int Flat, float Start, float Slope, float Depth, float DepthPerStep);

/// <summary>A range of cells with fractional ends.</summary>
internal readonly record struct CellSpan(float From, float To);
