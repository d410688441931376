namespace LearnedGradient;

/// <summary>
/// Minimises <c>L(T(x), g) + λ TV(x)</c> by Chambolle and Pock's method, with TV in pixel differences. L is
/// <c>‖Ax - g‖² / 2</c> for line integrals. For counts it is Kullback-Leibler through Beer-Lambert, and the method is
/// Valkonen's non-linear form.
/// </summary>
/// <param name="acquisition">How the data were measured.</param>
/// <param name="options">The settings, or null for the defaults.</param>
public sealed class TvReconstructor(Acquisition acquisition, TvOptions? options = null) : IReconstructor, IGuardedReconstructor
{
    // The least noise to assume, as a fraction of the mean line integral. It stands for the errors of the pixel model.
    private const double LeastNoise = 0.003;

    private readonly TvOptions options = options ?? new TvOptions();

    /// <summary>What all methods can be told.</summary>
    public ReconstructionSettings Settings { get; init; } = new();

    private Safeguards Guarded => field ??= new Safeguards(acquisition, Flaws.All & ~Settings.Ignore, Create);

    /// <inheritdoc/>
    public Tensor Reconstruct(Tensor data) => Guarded.Reconstruct(data, inspect: null);

    Tensor IGuardedReconstructor.Reconstruct(Tensor data, Action<SliceOutcome>? inspect) => Guarded.Reconstruct(data, inspect);

    /// <summary>The λ that is used for one sinogram when none is given.</summary>
    internal static double SuggestWeight(Acquisition acquisition, Tensor sinogram)
    {
        using DisposeScope scope = NewDisposeScope();
        return Math.Clamp(SuggestWeights(acquisition, sinogram.unsqueeze(0)).item<float>(), 1e-12, 1e12);
    }

    /// <summary>λ for each sinogram of a batch, as <c>[batch, 1, 1]</c>.</summary>
    private static Tensor SuggestWeights(Acquisition acquisition, Tensor data) => Tensors.Scoped(() =>
    {
        // A pixel meets about one ray for each view and cell that it spans, and the mean square of a linear weight is 2/3.
        ScanGeometry geometry = acquisition.Geometry;
        double pixel = geometry.Image.PixelSize;
        double columnNorm = pixel * Math.Sqrt(2.0 / 3 * geometry.Angles.Count * pixel / geometry.SpacingAtAxis);

        // λ in units of the noise that Aᵀ brings to a pixel: a rule of thumb, from tuning on simulated scans.
        double perNoise = Math.Clamp(2.0 * geometry.Angles.Count / Math.Max(geometry.Image.Rows, geometry.Image.Columns), 0.5, 2);
        if (acquisition.Counts is { } counts)
            return perNoise * columnNorm * Curvature(counts, data).sqrt();

        Tensor sigma = maximum(NoiseEstimate.Sigma(acquisition.Measured(data)), LeastNoise * data.abs().MeanEach());
        return (perNoise * columnNorm * sigma).view(-1, 1, 1);
    });

    /// <summary>The second derivative of Kullback-Leibler by a line integral, mu² g, for a typical ray.</summary>
    private static Tensor Curvature(PhotonCounts counts, Tensor data) =>
        (counts.Attenuation * counts.Attenuation * log1p(data.clamp_min(0)).MeanEach().exp()).view(-1, 1, 1);

    private Solver Create(Acquisition scan)
    {
        var projection = new RayTransform(scan.Geometry, Settings.Projector);
        var fbp = new FilteredBackProjection(scan.Geometry, FbpFilter.Hann, 0.5, Settings.Projector);
        return (data, signed) =>
        {
            var solver = new ChambollePock(
                projection, projection.Norm(), options with { NonNegative = options.NonNegative && !signed });
            Tensor weights = options.Weight is { } given ? data.new_full([data.size(0)], given) : SuggestWeights(scan, data);
            Tensor start = fbp.Apply(scan.LineIntegrals(data));
            if (scan.Counts is not { } counts)
                return solver.Solve(ChambollePock.LeastSquares(data), start, weights);

            // L is divided by its curvature, so that the solver's steps suit it as they suit least squares.
            Tensor curvature = Curvature(counts, data);
            return solver.Solve(
                (dual, lineIntegrals, step) => AscendKullbackLeibler(dual, lineIntegrals, data, curvature * step) / curvature,
                start,
                weights.view(-1, 1, 1) / curvature);
        };
    }

    /// <summary>
    /// Updates the dual variable q of the counts y = T(x), and returns its pull on the line integrals, -mu y q. Each ray has
    /// the step σ / (mu y)², which evens out the derivative of Beer-Lambert between air and bone.
    /// </summary>
    private Tensor AscendKullbackLeibler(Tensor dual, Tensor lineIntegrals, Tensor data, Tensor step)
    {
        Tensor mean = new BeerLambert(acquisition.Counts!).Apply(lineIntegrals), slope = mean * acquisition.Counts!.Attenuation;
        Tensor sigma = slope.square().reciprocal_().mul_(step);

        // With v = q + σ y, the proximal step of the conjugate is (1 + v - sqrt((1 - v)² + 4 σ g)) / 2.
        Tensor slack = dual.addcmul(sigma, mean, 1).neg_().add_(1);
        dual.copy_(slack.square().addcmul_(sigma, data, 4).sqrt_().add_(slack).mul_(-0.5).add_(1));
        return slope.mul_(dual).neg_();
    }
}
