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

/// <summary>CT as an inverse problem.</summary>
public static class Tomography
{
    /// <summary>
    /// The paper's problem: the ray transform with L2 for line integrals, or with Beer-Lambert and Kullback-Leibler for
    /// counts; the Dirichlet energy, then smoothed total variation; and Ram-Lak FBP as the first guess.
    /// </summary>
    public static InverseProblem Problem(Acquisition acquisition) => Problem(acquisition, ProblemWeights.For(acquisition));

    internal static InverseProblem Problem(Acquisition acquisition, ProblemWeights weights)
    {
        var projection = new RayTransform(acquisition.Geometry);
        var fbp = new FilteredBackProjection(acquisition.Geometry);
        Regularizer[] regularizers =
            [new DirichletEnergy(weights.Dirichlet), new SmoothedTotalVariation(weights.TotalVariation, weights.Smoothing)];
        BeerLambert? absorption = acquisition.Counts is { } counts ? new BeerLambert(counts) : null;
        InverseProblem problem = absorption is null
            ? new(projection, new L2Discrepancy(weights.Discrepancy), regularizers, fbp)
            : new(
                projection.Then(absorption),
                new KullbackLeibler(weights.Discrepancy),
                regularizers,
                absorption.Inverse.Then(fbp));
        return problem with { Level = new TomographyPyramid(acquisition).Level };
    }

    /// <summary>The primal-dual scheme of the published size, with its scale factors set for this problem.</summary>
    public static LearnedPrimalDual PrimalDual(Acquisition acquisition) => ScaledFor(acquisition, new LearnedPrimalDual());

    internal static LearnedPrimalDual ScaledFor(Acquisition acquisition, LearnedPrimalDual scheme)
    {
        // The derivative of Beer-Lambert is largest in air, at mu N.
        double norm = new RayTransform(acquisition.Geometry).Norm();
        (double dataScale, double derivative) = acquisition.Counts is { } counts
            ? (1 / counts.Photons, counts.Attenuation * counts.Photons * norm)
            : (1 / norm, norm);
        return scheme with { DataScale = dataScale, AdjointScale = 1 / (dataScale * derivative * derivative) };
    }

    /// <summary>The objective of <see cref="TvReconstructor"/>, smoothed, with the weight that suits a sample sinogram.</summary>
    internal static Loss UnsupervisedLoss(ModelCard card, Tensor sample)
    {
        const double SmoothingPerAmplitude = 0.01;
        Acquisition acquisition = card.Acquisition!;
        double amplitude = new FbpReconstructor(acquisition, FbpFilter.Hann, 0.5)
            .Reconstruct(sample)
            .square().mean().sqrt().item<float>();
        double weight =
            (card.Weights ?? ProblemWeights.Unscaled).Discrepancy * TvReconstructor.SuggestWeight(acquisition, sample);
        return Losses.Unsupervised(new SmoothedTotalVariation(weight, Math.Max(1e-9, SmoothingPerAmplitude * amplitude)));
    }

    /// <summary>The data as line integrals: counts are converted, and anything else is returned as it is.</summary>
    internal static Tensor LineIntegrals(this Acquisition acquisition, Tensor data) =>
        acquisition.Counts is { } counts ? new BeerLambert(counts).Inverse.Apply(data) : data;
}
