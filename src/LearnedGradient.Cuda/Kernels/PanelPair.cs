using LearnedGradient.Kernels;

namespace LearnedGradient.Cuda;

/// <summary>One view's maps between the detector that is read and the one that is interpolated from it.</summary>
/// <param name="ToSource">From a pixel of the target to its place on the source.</param>
/// <param name="ToTarget">The reverse.</param>
/// <param name="Overhang">
/// Vast if the target reaches beyond the source, whose edges may then be read from anywhere on it; otherwise zero.
/// </param>
internal readonly record struct PanelPair(PanelMap ToSource, PanelMap ToTarget, float Overhang)
{
    public static PanelPair Of(VectorGeometry source, VectorGeometry target, int view)
    {
        PixelLattice pixels = source.Detector;
        bool isCovered = target.Detector.Outline(target.Views[view]).All(point =>
            source.Views[view].Locate(point) is (double row, double column)
            && Math.Abs(row + pixels.OriginRow - (pixels.Rows - 1) / 2.0) <= pixels.Rows / 2.0
            && Math.Abs(column + pixels.OriginColumn - (pixels.Columns - 1) / 2.0) <= pixels.Columns / 2.0);
        return new(
            PanelMap.Between(target, source, view), PanelMap.Between(source, target, view), isCovered ? 0 : float.MaxValue);
    }
}
