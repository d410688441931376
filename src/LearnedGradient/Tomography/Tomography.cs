namespace LearnedGradient;

/// <summary>CT as an inverse problem.</summary>
public static class Tomography
{
    /// <summary>
    /// The paper's problem: the ray transform with L2 for line integrals, or with Beer-Lambert and Kullback-Leibler for
    /// counts; the Dirichlet energy, then smoothed total variation; and Ram-Lak FBP as the first guess.
    /// </summary>
    public static InverseProblem Problem(Acquisition acquisition) =>
        Problem(acquisition, ProblemWeights.For(acquisition), ProjectorKind.Direct);

    internal static InverseProblem Problem(
        Acquisition acquisition, ProblemWeights weights, ProjectorKind projector, FixedSetup? setup = null)
    {
        var projection = new RayTransform(acquisition.Geometry, projector);
        var fbp = new FilteredBackProjection(acquisition.Geometry, projector);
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
        return problem with { Levels = new TomographyPyramid(acquisition, projector, setup).Level };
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

    /// <summary>The data as line integrals: counts are converted, and anything else is returned as it is.</summary>
    internal static Tensor LineIntegrals(this Acquisition acquisition, Tensor data) =>
        acquisition.Counts is { } counts ? new BeerLambert(counts).Inverse.Apply(data) : data;

    /// <summary>The <see cref="Acquisition.MeasuredCells"/> of data whose cells are binned.</summary>
    internal static Tensor Measured(this Acquisition acquisition, Tensor data, int bin = 1) =>
        acquisition.MeasuredCells is { } cells && cells.Count >= 2 * bin
            ? data.slice(-1, Compute.DivideUp(cells.First, bin), cells.End / bin, 1)
            : data;

    /// <summary>The inverse of <see cref="LineIntegrals"/>.</summary>
    internal static Tensor FromLineIntegrals(this Acquisition acquisition, Tensor integrals) =>
        acquisition.Counts is { } counts ? (new BeerLambert(counts).Apply(integrals) - 1).relu() : integrals;
}
