namespace LearnedGradient;

/// <summary>
/// Minimises <c>L(T(x), g) + λ TV(x)</c> by Chambolle and Pock's method, with TV in pixel differences. L is
/// <c>‖Ax - g‖² / 2</c> for line integrals. For counts it is Kullback-Leibler through Beer-Lambert, and the method is
/// Valkonen's non-linear form.
/// </summary>
/// <param name="acquisition">How the data were measured.</param>
/// <param name="options">The settings, or null for the defaults.</param>
public sealed class TvReconstructor(Acquisition acquisition, TvOptions? options = null) : IReconstructor
{
    // For a slab: the solver's iterates, the three parts of its dual field and their temporaries; the data, their dual and the
    // projector's copies.
    private static readonly BlockCost Cost =
        new(BytesPerPixel: 130, BytesPerVoxel: 17 * sizeof(float), BytesPerRay: 6 * sizeof(float))
        {
            Overlap = 8,
            Extends = true,
        };

    /// <summary>The settings that all methods have in common.</summary>
    public ReconstructionSettings Settings { get; init; } = new();

    private GuardedReconstructor Guarded =>
        field ??= new(new SliceSystem(acquisition) { Settings = Settings }, AlgorithmFor(options ?? new()));

    /// <inheritdoc/>
    public Tensor Reconstruct(Tensor data) => Guarded.Reconstruct(data);

    /// <summary><paramref name="last"/> gives each solve in turn the iterate that it may go on from.</summary>
    internal static Algorithm AlgorithmFor(TvOptions options, Func<TvIterate>? last = null) =>
        new(Flaws.All, Cost, system => Create(system, options, last));

    private static Solver Create(SystemModel system, TvOptions options, Func<TvIterate>? last)
    {
        (LinearOperator projection, LinearOperator guess) =
            (system.Projection(), system.RoughInverse(RampFilter.Window(FbpFilter.Hann, 0.5)));
        return (rows, call) =>
        {
            var solver = new ChambollePock(
                projection, projection.NormBound(rows.device),
                options with { NonNegative = options.NonNegative && !call.HasBothSigns });
            Tensor data = rows.reshape([-1, .. system.Data.Shape]), start = guess.Apply(system.Slice.LineIntegrals(data));
            Tensor weights = options.Weight is { } given ? data.new_full([data.size(0)], given) : TvWeight.ForEach(system, rows);
            if (system.Slice.Counts is not { } counts)
                return solver.Solve(ChambollePock.LeastSquares(data), start, weights, last?.Invoke()).flatten(0, -3);

            // L is divided by its curvature, so that the solver's steps suit it as they suit least squares.
            Tensor curvature = TvWeight.Curvature(counts, data);
            return solver.Solve(
                (dual, lineIntegrals, step) =>
                    AscendKullbackLeibler(counts, dual, lineIntegrals, data, curvature * step) / curvature,
                start,
                weights.view(-1, 1, 1) / curvature,
                last?.Invoke());
        };
    }

    /// <summary>
    /// Updates the dual variable q of the counts y = T(x), and returns its pull on the line integrals, -mu y q. Each ray has
    /// the step σ / (mu y)², which evens out the derivative of Beer-Lambert between air and bone.
    /// </summary>
    private static Tensor AscendKullbackLeibler(PhotonCounts counts, Tensor dual, Tensor lineIntegrals, Tensor data, Tensor step)
    {
        Tensor mean = new BeerLambert(counts).Apply(lineIntegrals), slope = mean * counts.Attenuation;
        Tensor sigma = slope.square().reciprocal_().mul_(step);

        // With v = q + σ y, the proximal step of the conjugate is (1 + v - sqrt((1 - v)² + 4 σ g)) / 2.
        Tensor slack = dual.addcmul(sigma, mean, 1).neg_().add_(1);
        dual.copy_(slack.square().addcmul_(sigma, data, 4).sqrt_().add_(slack).mul_(-0.5).add_(1));
        return slope.mul_(dual).neg_();
    }
}
