namespace LearnedGradient;

/// <summary>
/// What tells a network how far to trust a slice's neighbours, as numbers near 0 to 1. Trained models depend on every formula
/// here, and on <see cref="VolumeContext.NoiseFactor"/>, so a change needs a new model format version.
/// </summary>
internal static class VolumeConditions
{
    public const int Count = 6;

    // The sample's rows come in bands of so many neighbours.
    private const int RowsInBand = 3;

    // Slices thicker or thinner than a pixel of the level by more than this are beyond those of the training.
    private const double MaxThickness = 4, MaxThinness = 16;

    /// <summary>
    /// How thin the slices are; how far the rays mix them; how much of the fine detail, the noise and the broad shapes differs
    /// between neighbouring rows. The sample is the level's, in the networks' unit.
    /// </summary>
    public static Tensor Of(VolumeContext volume, Tensor sample, double axialGain) => Tensors.Scoped(() =>
    {
        (double fine, double quiet, double broad) = (1, 1, 1);
        if (sample.size(0) % RowsInBand == 0 && Math.Min(sample.size(1), sample.size(2)) >= 3)
        {
            // Each second difference is scaled to keep the sigma of white noise, for which all three ratios are 1.
            Tensor bands = sample.unflatten(0, -1, RowsInBand), across = Bend(bands, 1);
            Tensor within = Bend(Bend(bands.narrow(1, 1, 1), 2), 3).abs(), between = Bend(Bend(across, 2), 3).abs();
            (fine, quiet) = (Ratio(between.mean(), within.mean()), Ratio(between.median(), within.median()));
            broad = Ratio(across.abs().mean(), between.mean());
        }

        double[] conditions =
        [
            Math.Log(Math.Clamp(volume.SlicesPerPixel, 1 / MaxThickness, MaxThinness)) / 2,
            1 - axialGain,
            2 * Math.Log(volume.NoiseFactor),
            2 * (1 - Math.Min(1, fine)),
            2 * (1 - Math.Min(1, quiet)),
            Math.Tanh(Math.Log(Math.Max(1, broad))),
        ];
        return tensor(conditions).to(sample.dtype).to(sample.device);

        static Tensor Bend(Tensor values, int axis) => values.diff(1, axis).diff(1, axis) / Math.Sqrt(6);

        static double Ratio(Tensor part, Tensor whole) =>
            part.ToSingle() / whole.ToSingle() is var ratio && float.IsFinite(ratio) ? ratio : 1;
    });

    /// <summary>
    /// The fraction of an error that alternates from slice to slice which a correction sees, beside one that all slices share.
    /// It is 1 where each ray stays in its slice, and lower in a cone. Measuring it suits any orbit.
    /// </summary>
    public static double AxialGain(ProblemLevel level, Tensor volume)
    {
        using DisposeScope scope = NewDisposeScope();
        (int first, int count) = (level.Volume!.Wanted.First, level.Volume.Wanted.Count);
        Tensor signs = 1 - 2 * arange(volume.size(0), volume.dtype, volume.device).remainder(2);
        double gain = Seen(signs) / Seen(signs.abs());
        return double.IsFinite(gain) ? Math.Clamp(gain, 0, 1) : 1;

        double Seen(Tensor profile)
        {
            Tensor error = profile.view(-1, 1, 1).expand(volume.shape).contiguous();
            return (level.Inverse.Apply(level.Forward.Apply(error)) * error).narrow(0, first, count).sum().ToDouble();
        }
    }
}
