namespace LearnedGradient;

/// <summary>Errors beyond noise that no image explains, for sinograms <c>[1, view, cell]</c>.</summary>
internal static class ScanErrors
{
    /// <summary>Moves each view by its own few cells, to first order.</summary>
    public static Tensor Shaken(Tensor data, double sigma, Random random)
    {
        using Generator generator = random.NextGenerator();
        Tensor smooth = GaussianBlur.BlurRows(data, sigma), slope = (smooth.roll(-1, -1) - smooth.roll(1, -1)) / 2;
        return data + slope * randn([data.size(-2), 1], generator: generator) * sigma;
    }

    /// <summary>Rays that graze a long edge are bent, so a scan's sharpest features are too strong or too weak.</summary>
    public static Tensor Refracted(Tensor data, Random random)
    {
        Tensor sharp = data - GaussianBlur.BlurRows(data, random.LogUniform(1, 3));
        return data + sharp * sharp.abs() / sharp.abs().max().clamp_min(1e-12) * random.Uniform(-0.3, 1);
    }

    /// <summary>A few rays are wrong, though by too little to be repaired. One view alone is no evidence of a line.</summary>
    public static Tensor Spiked(Tensor data, Random random)
    {
        using Generator generator = random.NextGenerator();
        Tensor hit = rand(data.shape, generator: generator) < random.LogUniform(2e-4, 3e-3);
        Tensor spikes = GaussianBlur.BlurRows(hit * randn(data.shape, generator: generator), random.LogUniform(0.3, 1.5));
        return data + spikes * (data.abs().mean() * random.LogUniform(0.03, 0.3));
    }

    /// <summary>The spectrum drifts, which scales the views; or the beam's profile, which adds to them; or both.</summary>
    public static Tensor Drifted(Tensor data, Random random)
    {
        (int views, int cells) = ((int)data.size(-2), (int)data.size(-1));
        bool scales = random.Chance(0.6);
        if (scales)
            data *= 1 + Field(across: 2) * random.LogUniform(0.001, 0.015);
        return !scales || random.Chance(0.4)
            ? data + Field(across: (int)random.LogUniform(2, 24)) * (data.abs().mean() * random.LogUniform(0.001, 0.025))
            : data;

        Tensor Field(int across)
        {
            using Generator generator = random.NextGenerator();
            long along = (long)random.LogUniform(3, Math.Min(views, 40));
            return RandomFields.ThroughKnots([along, across], [views, cells], generator);
        }
    }
}
