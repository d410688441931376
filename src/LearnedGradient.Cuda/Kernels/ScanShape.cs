namespace LearnedGradient.Cuda;

/// <summary>The sizes of an image and its sinogram, and the cell onto which the rotation axis projects.</summary>
internal readonly record struct ScanShape(int Rows, int Columns, int Views, int Cells, float Center)
{
    public int Pixels => Rows * Columns;

    public int Rays => Views * Cells;

    public static ScanShape Of(ScanGeometry geometry) => new(
        geometry.Image.Rows, geometry.Image.Columns, geometry.Angles.Count, geometry.Detector.Count,
        (float)geometry.Detector.Center);
}
