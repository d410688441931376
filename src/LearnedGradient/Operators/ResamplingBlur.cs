namespace LearnedGradient;

/// <summary>
/// The blur of a detector that is not upright, whose data are interpolated from an upright panel and back onto one.
/// </summary>
/// <param name="Across">The fraction that is left of a pattern that alternates from column to column.</param>
/// <param name="Along">The same from row to row.</param>
internal sealed record ResamplingBlur(double Across, double Along)
{
    // The autocorrelation of Keys's cubic at 0 to 3 pixels, which is the mean of both interpolations over all phases; and what
    // that leaves of an alternating pattern.
    private static readonly double[] Cubic = [57 / 70.0, 71 / 560.0, -1 / 28.0, 1 / 560.0];
    private const double CubicGain = 17 / 35.0;

    /// <summary>Measured on the middle view. Null for an upright detector.</summary>
    public static ResamplingBlur? Of(VectorGeometry geometry)
    {
        VectorGeometry view = geometry.Part(someViews: [geometry.ViewCount / 2]);
        if (UprightPanels.For(view).First() is not { AreReal: false, Panels: var panel })
            return null;

        using DisposeScope scope = NewDisposeScope();
        var resample = VolumeKernelOperator.Resampler(panel, view);
        (Tensor even, Tensor columns, Tensor rows) =
            (ones([.. resample.Domain.Shape]), Signs(panel.DetectorColumns), Signs(panel.DetectorRows).view(-1, 1, 1));
        return new(Power(even * columns) / Power(even), Power(even * rows) / Power(even));

        double Power(Tensor pattern) => resample.Apply(pattern).square().mean().ToDouble();

        static Tensor Signs(int count) => 1 - 2 * arange(count, ScalarType.Float32).remainder(2);
    }

    /// <summary>Blurs each view of a sinogram as much as <see cref="Across"/> says.</summary>
    public Tensor Apply(Tensor sinogram) => Tensors.Scoped(() =>
    {
        int reach = Cubic.Length - 1;
        Tensor padded = nn.functional.pad(sinogram, [reach, reach]), blurred = zeros_like(sinogram);
        for (int offset = -reach; offset <= reach; offset++)
            blurred.add_(padded.narrow(-1, reach + offset, sinogram.size(-1)), Cubic[Math.Abs(offset)]);
        return sinogram + (blurred - sinogram) * ((1 - Across) / (1 - CubicGain));
    });
}
