namespace LearnedGradient;

/// <summary>What changes in a scanner while it scans, for sinograms <c>[1, view, cell]</c>.</summary>
internal static class ScannerDrift
{
    /// <summary>Moves each view by its own few cells, to first order.</summary>
    public static Tensor Shaken(Tensor data, double sigma, Random random)
    {
        using Generator generator = random.NextGenerator();
        Tensor smooth = GaussianBlur.BlurRows(data, sigma), slope = (smooth.roll(-1, -1) - smooth.roll(1, -1)) / 2;
        return data + slope * randn([data.size(-2), 1], generator: generator) * sigma;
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
            Tensor knots = randn([1, 1, (long)random.LogUniform(3, Math.Min(views, 40)), across], generator: generator);
            return nn.functional.interpolate(knots, [views, cells], mode: InterpolationMode.Bicubic, align_corners: true)[0];
        }
    }
}
