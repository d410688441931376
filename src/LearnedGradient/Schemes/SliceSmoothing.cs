namespace LearnedGradient;

/// <summary>Smoothing across the slices of a volume, in place.</summary>
internal static class SliceSmoothing
{
    private const int Steps = 3;

    // The step that just removes a difference that alternates from slice to slice.
    private const double Rate = 0.25;

    // Slices are compared in blocks of pixels with this side, in which noise averages out.
    private const int Block = 3;

    /// <summary>Each slice gives a share of itself to either neighbour.</summary>
    public static void Blur(Tensor volume, double share)
    {
        long gaps = volume.size(0) - 1;
        if (gaps == 0)
            return;

        using DisposeScope scope = NewDisposeScope();
        Tensor flux = volume.diff(1, 0);
        volume.narrow(0, 0, gaps).add_(flux, share);
        volume.narrow(0, 1, gaps).add_(flux, -share);
    }

    /// <summary>
    /// Perona and Malik's diffusion. Where neighbouring slices differ by <paramref name="edge"/> or more, they hardly mix.
    /// </summary>
    public static void Diffuse(Tensor volume, double edge)
    {
        long gaps = volume.size(0) - 1;
        if (gaps == 0 || edge <= 0)
            return;

        using DisposeScope scope = NewDisposeScope();
        (Tensor below, Tensor above) = (volume.narrow(0, 0, gaps), volume.narrow(0, 1, gaps));
        Tensor flux = above - below;
        Tensor power = nn.functional.avg_pool2d(flux.mul_(flux), [Block, Block], [Block, Block], ceil_mode: true);
        Tensor openness =
            Pyramids.Resize(power.unsqueeze(0), volume.shape[1..])[0].div_(edge * edge).add_(1).pow_(3).reciprocal_();
        for (int step = 0; step < Steps; step++)
        {
            flux.copy_(above).sub_(below).mul_(openness);
            below.add_(flux, Rate);
            above.add_(flux, -Rate);
        }
    }
}
