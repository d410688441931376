namespace LearnedGradient;

/// <summary>Smoothing across the slices of a volume, in place.</summary>
internal static class SliceSmoothing
{
    private const int Steps = 3;

    // The step that just removes a difference that alternates from slice to slice.
    private const double Rate = 0.25;

    // Slices are compared in blocks of pixels with this side, in which noise averages out.
    private const int Block = 3;

    // Rows are taken in bands of about this many voxels, which stay in the cache.
    private const int VoxelsInBand = 1 << 18;

    /// <summary>Each slice gives a share of itself to either neighbour.</summary>
    public static void Blur(Tensor volume, double share) => InBands(volume, band => Move(band, band.diff(1, 0), share));

    /// <summary>
    /// Perona and Malik's diffusion. Where neighbouring slices differ by <paramref name="edge"/> or more, they hardly mix.
    /// </summary>
    public static void Diffuse(Tensor volume, double edge)
    {
        if (volume.size(0) == 1 || edge <= 0)
            return;

        using DisposeScope scope = NewDisposeScope();
        InBands(volume, LocalPowerOfGaps(volume), (band, power) =>
        {
            Tensor openness = power.div_(edge * edge).add_(1).pow_(3).reciprocal_();
            for (int step = 0; step < Steps; step++)
                Move(band, band.diff(1, 0).mul_(openness), Rate);
        });
    }

    /// <summary>
    /// Steps towards the proximal point of TV along the axis, by projected ascent on its dual. <paramref name="flux"/> has the
    /// volume's shape, and keeps that dual from call to call.
    /// </summary>
    public static void Flatten(Tensor volume, Tensor flux, double weight) => InBands(volume, flux, (band, dual) =>
    {
        dual = dual.narrow(0, 0, band.size(0) - 1);
        Move(band, dual, 1);
        for (int step = 0; step < Steps; step++)
        {
            Tensor change = dual.add(band.diff(1, 0), Rate).clamp_(-weight, weight).sub_(dual);
            dual.add_(change);
            Move(band, change, 1);
        }
    });

    private static Tensor LocalPowerOfGaps(Tensor volume) => Tensors.Scoped(() =>
    {
        Tensor gaps = volume.diff(1, 0);
        Tensor power = nn.functional.avg_pool2d(gaps.mul_(gaps), [Block, Block], [Block, Block], ceil_mode: true);
        gaps.Dispose();
        return Pyramids.Resize(power.unsqueeze(0), volume.shape[1..])[0];
    });

    /// <summary>Moves matter across each gap, from the slice above it to the one below.</summary>
    private static void Move(Tensor volume, Tensor flux, double factor)
    {
        volume.narrow(0, 0, flux.size(0)).add_(flux, factor);
        volume.narrow(0, 1, flux.size(0)).add_(flux, -factor);
    }

    private static void InBands(Tensor volume, Action<Tensor> work) => InBands(volume, volume, (band, _) => work(band));

    private static void InBands(Tensor volume, Tensor beside, Action<Tensor, Tensor> work)
    {
        long rows = volume.size(1);
        long height = volume.IsPlain() ? Math.Max(1, VoxelsInBand / (volume.size(0) * volume.size(2))) : rows;
        for (long top = 0; top < rows && volume.size(0) > 1; top += height)
        {
            using DisposeScope scope = NewDisposeScope();
            work(volume.narrow(1, top, Math.Min(height, rows - top)), beside.narrow(1, top, Math.Min(height, rows - top)));
        }
    }
}
