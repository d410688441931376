namespace LearnedGradient.Kernels;

/// <summary>
/// Both discretisations for a slice that has nothing to share a vector with, so that the lanes hold neighbouring rays or pixels.
/// </summary>
/// <remarks>
/// Lanes cannot add into shared places at once, so each transpose also reads rather than writes. A pixel that falls on cell u of
/// a view lies <c>U (u - k) q</c> pixels from ray k along its row or column, where q is the <see cref="JosephRay.Gap"/>. That
/// gives either method's weight from either side.
/// </remarks>
internal sealed unsafe class LoneProjector<T>(ScanGeometry geometry, bool isRayDriven) : ISliceProjector
    where T : unmanaged, ISimd<T>
{
    private readonly Lazy<RayWalk<T>> rays = new(() => new(geometry, isRayDriven));
    private readonly Lazy<PixelWalk<T>> pixels = new(() => new(geometry, isRayDriven));

    /// <summary>Whether the processor has the permutes, and pixels and cells are near enough in size for a few taps.</summary>
    public static bool Suits(ScanGeometry geometry)
    {
        double ratio = geometry.SpacingAtAxis / geometry.Image.PixelSize, near = geometry.Image.Radius * geometry.Divergence;
        double lean = Math.Max(Math.Abs(geometry.Detector.Position(0)), geometry.Detector.Position(geometry.Detector.Count - 1))
            / geometry.Magnification * geometry.Divergence;
        double reach = Math.Max(double.Hypot(1, lean) / (ratio * Math.Max(1e-9, 1 - near)), Math.Sqrt(2) * ratio * (1 + near));
        return Lanes.CanPermute<T>() && 2 * reach < T.Count - 1;
    }

    public void Project(float* image, float* sinogram) => rays.Value.Run(image, sinogram);

    public void BackProject(float* sinogram, float* image) => pixels.Value.Run(sinogram, image);
}
