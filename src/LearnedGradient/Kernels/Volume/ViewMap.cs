using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>An affine function of a row and a column.</summary>
internal readonly record struct Affine(float Corner, float PerRow, float PerColumn)
{
    public float At(float row, float column) => Corner + PerRow * row + PerColumn * column;
}

/// <summary>
/// A view onto an upright panel, in indices. A voxel falls on cell <c>Center + Across / Depth</c> of row
/// <c>CenterRow + (slice - Level) / (SlicesPerRow * Depth)</c>. CPU and GPU kernels share it.
/// </summary>
/// <param name="Across">The distance from the central ray, in cells of the panel.</param>
/// <param name="Depth">The distance from the source along the panel's normal, over the panel's own; 1 for parallel rays.</param>
/// <param name="Level">The slice that the rays to the central row pass.</param>
/// <param name="Center">The cell of the central ray.</param>
/// <param name="CenterRow">Its detector row.</param>
/// <param name="SlicesPerRow">The distance between detector rows, in slices.</param>
/// <param name="ColumnPitch">The distance between the volume's columns, in the geometry's length unit.</param>
/// <param name="RowPitch">That between its rows.</param>
/// <param name="SlicePitch">That between its slices.</param>
internal readonly record struct ViewMap(
    Affine Across, Affine Depth, Affine Level, float Center, float CenterRow, float SlicesPerRow, float ColumnPitch,
    float RowPitch, float SlicePitch)
{
    /// <summary>Keeps a point at the source itself from dividing by zero.</summary>
    public const float LeastDepth = 1e-6f;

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
        float row = flat ? start : 0, column = flat ? 0 : start, rows = flat ? slope : 1, columns = flat ? 1 : slope;
        return new Sheet(
            flat ? 1 : 0, start, slope, Depth.At(row, column), Depth.PerRow * rows + Depth.PerColumn * columns,
            Level.At(row, column), Level.PerRow * rows + Level.PerColumn * columns);
    }

    /// <summary>The slices from one detector row's ray to the next, at a step of a sheet.</summary>
    [MethodImpl(Simd.Inline)]
    public float Stride(Sheet sheet, int step) => MathF.Max(sheet.Depth + sheet.DepthPerStep * step, LeastDepth) * SlicesPerRow;

    /// <summary>The length of a step of one ray, in the geometry's length unit.</summary>
    [MethodImpl(Simd.Inline)]
    public float StepLength(Sheet sheet, int detectorRow)
    {
        StepLengths step = StepsOf(sheet);
        float climb = step.Climb + step.ClimbPerRow * (detectorRow - CenterRow);
        return MathF.Sqrt(step.LevelSquared + climb * climb);
    }

    [MethodImpl(Simd.Inline)]
    public StepLengths StepsOf(Sheet sheet)
    {
        float along = sheet.Flat > 0 ? ColumnPitch : RowPitch, aside = sheet.Slope * (sheet.Flat > 0 ? RowPitch : ColumnPitch);
        return new(
            along * along + aside * aside, sheet.LevelPerStep * SlicePitch, sheet.DepthPerStep * SlicesPerRow * SlicePitch);
    }

    /// <summary>The fractional cells between which a rectangle of pixels falls: all, if it reaches the source.</summary>
    public CellSpan CellsSeeing(float top, float left, float bottom, float right)
    {
        float a = Across.At(top, left) / DepthAt(top, left), b = Across.At(top, right) / DepthAt(top, right);
        float c = Across.At(bottom, left) / DepthAt(bottom, left), d = Across.At(bottom, right) / DepthAt(bottom, right);
        float nearest = Depth.At(Depth.PerRow > 0 ? top : bottom, Depth.PerColumn > 0 ? left : right);
        return new CellSpan(
            nearest > LeastDepth ? Center + MathF.Min(MathF.Min(a, b), MathF.Min(c, d)) : float.MinValue,
            nearest > LeastDepth ? Center + MathF.Max(MathF.Max(a, b), MathF.Max(c, d)) : float.MaxValue);
    }
}

/// <summary>The rays to one cell of every detector row. Seen from above they are one <see cref="JosephRay"/>.</summary>
/// <param name="Flat">1 if they step through columns, and 0 if through rows.</param>
/// <param name="Start">The fractional column (row, if flat) at step 0.</param>
/// <param name="Slope">The change of that position in a step, from -1 to 1.</param>
/// <param name="Depth">The <see cref="ViewMap.Depth"/> at step 0.</param>
/// <param name="DepthPerStep">Its change in a step.</param>
/// <param name="Level">The <see cref="ViewMap.Level"/> at step 0.</param>
/// <param name="LevelPerStep">Its change in a step.</param>
internal readonly record struct Sheet(
    int Flat, float Start, float Slope, float Depth, float DepthPerStep, float Level, float LevelPerStep)
{
    [MethodImpl(Simd.Inline)]
    public float LevelAt(int step) => Level + LevelPerStep * step;
}

/// <summary>
/// A step of a sheet's rays: its squared length as seen from above, and its rise at the central row and per row.
/// </summary>
internal readonly record struct StepLengths(float LevelSquared, float Climb, float ClimbPerRow);

/// <summary>A range of cells with fractional ends.</summary>
internal readonly record struct CellSpan(float From, float To);
