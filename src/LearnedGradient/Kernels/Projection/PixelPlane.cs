using System.Numerics;
using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>An affine function of a pixel's row and column.</summary>
internal readonly record struct PixelPlane(float Corner, float PerRow, float PerColumn)
{
    /// <summary>For one view, <c>x cos t + y sin t</c> in cells, and the U of <see cref="PixelSweep"/>.</summary>
    public static (PixelPlane Across, PixelPlane Depth) Of(ScanGeometry geometry, (double Sin, double Cos) direction)
    {
        ((double sin, double cos), ImageGrid grid) = (direction, geometry.Image);
        (double perCell, double divergence) = (1 / geometry.SpacingAtAxis, geometry.Divergence);
        return (Plane(0, cos * perCell, sin * perCell), Plane(1, -sin * divergence, cos * divergence));

        PixelPlane Plane(double constant, double perX, double perY) => new(
            (float)(constant + perX * grid.X(0) + perY * grid.Y(0)),
            (float)(-perY * grid.PixelSize),
            (float)(perX * grid.PixelSize));
    }

    /// <summary>The same function on the transposed image.</summary>
    public PixelPlane Transposed => new(Corner, PerColumn, PerRow);

    /// <summary>The highest value from one row to another.</summary>
    [MethodImpl(Simd.Inline)]
    public float Most(int top, int bottom, int columns) =>
        float.MaxNative(AtLeft(top), AtLeft(bottom)) + float.MaxNative(0, (columns - 1) * PerColumn);

    /// <summary>The lowest value from one row to another.</summary>
    [MethodImpl(Simd.Inline)]
    public float Least(int top, int bottom, int columns) =>
        float.MinNative(AtLeft(top), AtLeft(bottom)) + float.MinNative(0, (columns - 1) * PerColumn);

    [MethodImpl(Simd.Inline)]
    public float AtLeft(int row) => float.MultiplyAddEstimate(row, PerRow, Corner);

    [MethodImpl(Simd.Inline)]
    public Vector<float> AtLeft(Vector<float> rows) =>
        Vector.MultiplyAddEstimate(rows, new Vector<float>(PerRow), new Vector<float>(Corner));
}
