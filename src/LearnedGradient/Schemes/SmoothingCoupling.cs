namespace LearnedGradient;

/// <summary>
/// Lets networks that were trained on slices solve a volume. They take the slices as a batch, with one amplitude and one noise
/// level. On the full grid two things tie the slices together: smoothing along z where they are alike; and, at the end, the same
/// networks on the xz and yz planes. The constants were tuned on simulated volumes. The state is updated in place.
/// </summary>
internal sealed class SmoothingCoupling(IPyramidScheme scheme) : SliceCoupling(scheme)
{
    /// <summary>The slices beyond the wanted ones that the xz and yz planes include, so that none is at a plane's edge.</summary>
    public const int Margin = 4;

    // Neighbouring slices average out some of each other's noise, so the networks are told of less, and keep more detail.
    // Coarse grids see more detail as noise, and what they smooth away does not come back.
    private const double FullGridNoise = 0.9, CoarseGridNoise = 0.6;

    // The part of a correction that goes to either neighbouring slice. Undamped, the iterations ring at edges along the axis.
    private const double CorrectionSpread = 0.2;

    // A difference between slices of this fraction of the noise counts as an edge.
    private const double EdgeFraction = 0.5;

    // The last iteration ends in a weighted mean of three images, in which that of the slices has this weight.
    private const double SliceWeight = 0.45;

    // The xz and yz planes take so many of the last networks, or only one where the views are dense.
    private const int PlaneNetworks = 2;

    // The networks know square pixels, so they are given no planes whose pixels are much higher than wide, or the reverse.
    private const double MaxAspect = 2;

    public override Tensor Amplitude(Tensor guess) => Pyramids.Amplitude(guess.unsqueeze(0));

    public override Tensor Refine(ProblemLevel level, Tensor guess, Tensor measured, Tensor unit) =>
        FlatFaces.Sharpen(level, guess, level.Restrict.Apply(measured) / unit);

    public override Func<int, Update> Updates(ProblemLevel level, Tensor g, Tensor unit, int[] iterations, bool isLast)
    {
        VolumeContext volume = level.Volume!;
        Tensor sample = level.Restrict.Apply(volume.Sample) / unit;
        double factor = volume.NoiseFactor * (isLast ? FullGridNoise : CoarseGridNoise);
        Tensor features = Scheme.Features(level, sample * factor).mean([0], keepdim: true);
        double noise = level.Noise?.Apply(sample).mean().ToSingle() ?? 0;
        Update[] planeUpdates = volume.SlicesPerPixel is >= 1 / MaxAspect and <= MaxAspect
            ? [.. iterations.TakeLast(level.IsWellPosed ? 1 : PlaneNetworks).Select(Network)]
            : [];

        return iteration => (correction, state, _) =>
        {
            if (isLast)
                CoupledStep(Network(iteration), iteration == iterations[^1] ? planeUpdates : [], correction, state);
            else
                OrthogonalPlanes.AdvanceSlices(Network(iteration), state, correction);
            return state.alias();
        };

        Update Network(int iteration) => Scheme.UpdateAt(iteration, features);

        void CoupledStep(Update update, Update[] onPlanes, Tensor correction, Tensor state)
        {
            Extent coupled = volume.Wanted.Widened(Margin).Within((int)state.size(0));
            Tensor Coupled(Tensor whole) => whole.narrow(0, coupled.First, coupled.Count);

            SliceSmoothing.Blur(Coupled(correction), CorrectionSpread);
            using Tensor? planes =
                onPlanes is [] ? null : OrthogonalPlanes.SumOfVertical(onPlanes, Coupled(state), Coupled(correction));
            OrthogonalPlanes.AdvanceSlices(update, state, correction);
            Tensor image = Coupled(state.select(1, 0));
            if (planes is not null)
                image.mul_(SliceWeight).add_(planes, (1 - SliceWeight) / 2);
            SliceSmoothing.Diffuse(image, EdgeFraction * noise);
        }
    }
}
