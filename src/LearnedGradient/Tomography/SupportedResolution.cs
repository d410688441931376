namespace LearnedGradient;

/// <summary>
/// The grid on which to solve a large, noisy slice. A network draws an edge sharp unless the data show it to be soft, and noise
/// hides that. So where the detector's blur spans several pixels it turns soft grains and noise into sharp pores. On a grid as
/// coarse as the blur, sharp edges are right. Models of format 3 depend on these formulas.
/// </summary>
internal static class SupportedResolution
{
    // Rose's criterion: a detail is seen for certain once its contrast is five times the noise.
    private const double RoseRatio = 5;

    // The largest side among the training scans. No slice is solved on a smaller grid than that.
    private const int MinSide = 560;

    public static int MaxBinning(ImageGrid grid) => Math.Min(grid.Rows, grid.Columns) / MinSide;

    /// <summary>
    /// How many pixels to merge along each axis: until one pixel of the object's typical value stands out from the noise, but no
    /// further than the detector's blur reaches.
    /// </summary>
    /// <param name="geometry">The scanner.</param>
    /// <param name="sinogram">The measured line integrals of one slice, in units of its image's amplitude.</param>
    public static int Binning(ScanGeometry geometry, Tensor sinogram)
    {
        var noise = CorrelatedNoise.Of(geometry, sinogram);
        double cellsInPixel = geometry.Image.PixelSize / geometry.SpacingAtAxis;
        int most = Math.Min(MaxBinning(geometry.Image), (int)Math.Round(noise.Width / cellsInPixel));

        int bin = 1;
        while (bin < most && RoseRatio * NoiseInPixel(Math.Max(1, bin * cellsInPixel)) > 1)
            bin++;
        return bin;

        // The noise of Ram-Lak FBP, from cells that are merged so many at a time.
        double NoiseInPixel(double cells) =>
            Math.PI * noise.Sigma / (cells * geometry.SpacingAtAxis * Math.Sqrt(12 * cells * geometry.Angles.Count));
    }

    /// <summary>
    /// Bicubic interpolation of a batch of images onto a finer grid with the same middle. An edge may lie anywhere in a coarse
    /// pixel, so the result is blurred by that doubt: a sigma of the pixel over √12.
    /// </summary>
    public static Tensor Enlarged(Tensor images, ImageGrid coarse, ImageGrid fine) => Tensors.Scoped(() =>
    {
        double step = fine.PixelSize / coarse.PixelSize;
        Tensor Places(int count, int of) =>
            (arange(count, images.dtype, images.device) - (count - 1) / 2.0) * step + (of - 1) / 2.0;
        Tensor columns = ViewResampling.At(images, Places(fine.Columns, coarse.Columns));
        return GaussianBlur.Blur(ViewResampling.At(columns.mT, Places(fine.Rows, coarse.Rows)).mT, 1 / (step * Math.Sqrt(12)));
    });
}
