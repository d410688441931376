namespace LearnedGradient;

/// <summary>The factors that bring a CT problem's gradients to the size at which a network sees them.</summary>
/// <param name="Discrepancy">The weight of the discrepancy.</param>
/// <param name="Dirichlet">The weight of the Dirichlet energy.</param>
/// <param name="TotalVariation">The weight of the smoothed total variation.</param>
/// <param name="Smoothing">Its ε, in the image's unit.</param>
internal sealed record ProblemWeights(double Discrepancy, double Dirichlet, double TotalVariation, double Smoothing)
{
    /// <summary>For schemes that use no gradients of the problem's, and so need no estimate of ‖A‖.</summary>
    public static ProblemWeights Unscaled { get; } = new(1, 1, TotalVariation: 0.05, Smoothing: 0.02);

    /// <summary>The paper's factors.</summary>
    public static ProblemWeights For(Acquisition acquisition)
    {
        ScanGeometry geometry = acquisition.Geometry;
        if (acquisition.Counts is not { } counts)
            return Unscaled with { Discrepancy = Math.Pow(new RayTransform(geometry).Norm(), -2) };

        // Sums over rays and pixels become integrals, so the gradient does not depend on how finely either is sampled.
        double pixelArea = geometry.Image.PixelSize * geometry.Image.PixelSize;
        double angleStep = new AngularCoverage(geometry).Arc / geometry.Angles.Count;
        double cell = angleStep * geometry.Detector.Spacing / pixelArea;
        return Unscaled with { Discrepancy = cell / counts.Photons, Dirichlet = 1 / pixelArea };
    }
}
