namespace LearnedGradient;

/// <summary>The factors that bring a CT problem's gradients to the size at which a network sees them.</summary>
/// <param name="Discrepancy">The weight of the discrepancy.</param>
/// <param name="Dirichlet">The weight of the Dirichlet energy.</param>
internal sealed record ProblemWeights(double Discrepancy, double Dirichlet)
{
    /// <summary>The paper's factors.</summary>
    public static ProblemWeights For(Acquisition acquisition)
    {
        ScanGeometry geometry = acquisition.Geometry;
        if (acquisition.Counts is not { } counts)
            return new ProblemWeights(Math.Pow(new RayTransform(geometry).Norm(), -2), 1);

        // Sums over rays and pixels become integrals, so the gradient does not depend on how finely either is sampled.
        double pixelArea = geometry.Image.PixelSize * geometry.Image.PixelSize;
        double angleStep = new AngularCoverage(geometry).Arc / geometry.Angles.Count;
        return new ProblemWeights(angleStep * geometry.Detector.Spacing / pixelArea / counts.Photons, 1 / pixelArea);
    }
}

/// <summary>CT as an inverse problem.</summary>
public static class Tomography
{
    /// <summary>
    /// The paper's problem: the ray transform with L2 for line integrals, or with Beer-Lambert and Kullback-Leibler for
    /// counts; the Dirichlet energy; and Ram-Lak FBP as the first guess.
    /// </summary>
    public static InverseProblem Problem(Acquisition acquisition) => Problem(acquisition, ProblemWeights.For(acquisition));

    internal static InverseProblem Problem(Acquisition acquisition, ProblemWeights weights)
    {
        var projection = new RayTransform(acquisition.Geometry);
        var fbp = new FilteredBackProjection(acquisition.Geometry);
        Regularizer[] regularizers = [new DirichletEnergy(weights.Dirichlet)];
        if (acquisition.Counts is not { } counts)
            return new InverseProblem(projection, new L2Discrepancy(weights.Discrepancy), regularizers, fbp);

        var attenuation = new BeerLambert(counts);
        return new InverseProblem(
            projection.Then(attenuation), new KullbackLeibler(weights.Discrepancy), regularizers, attenuation.Inverse.Then(fbp));
    }

    /// <summary>The data as line integrals: counts are converted, and anything else is returned as it is.</summary>
    internal static Tensor LineIntegrals(this Acquisition acquisition, Tensor data) =>
        acquisition.Counts is { } counts ? new BeerLambert(counts).Inverse.Apply(data) : data;
}
