namespace LearnedGradient;

/// <summary>The λ of total variation that suits some data, where none is given.</summary>
internal static class TvWeight
{
    // The least noise to assume, as a fraction of the mean line integral. It stands for the errors of the pixel model.
    private const double MinNoise = 0.003;

    /// <summary>λ for one sinogram, or for a volume.</summary>
    public static double For(SystemModel system, Tensor data)
    {
        using DisposeScope scope = NewDisposeScope();
        return Math.Clamp(ForEach(system, data.reshape(-1, data.size(-2), data.size(-1))).item<float>(), 1e-12, 1e12);
    }

    /// <summary>λ for each slice of a stack as <c>[slice, 1, 1]</c>, or one for a whole volume.</summary>
    public static Tensor ForEach(SystemModel system, Tensor data) => Tensors.Scoped(() =>
    {
        // λ in units of the noise that Aᵀ brings to a pixel: a rule of thumb, from tuning on simulated scans. A voxel has more
        // neighbours to hold it, and needs less.
        (Acquisition scan, ImageGrid grid) = (system.Slice, system.Slice.Geometry.Image);
        double most = 2.0 / (system.Images.Shape.Count - 1);
        double factor = system.ColumnNorm * Math.Clamp(2.0 * system.ViewsPerPixel / Math.Max(grid.Rows, grid.Columns), 0.5, most);
        if (scan.Counts is { } counts)
            return factor * system.Measure(data, rows => Curvature(counts, rows).sqrt());

        // Likewise for the noise that cells share and their differences miss. It has no fine grain, so dense scans need little.
        double hiddenFactor =
            system.ColumnNorm * Math.Clamp(0.3 * Math.Max(grid.Rows, grid.Columns) / system.ViewsPerPixel, 0.1, most);
        return system.Measure(data, rows =>
            (factor * maximum(NoiseEstimate.Sigma(scan.Measured(rows)), MinNoise * rows.abs().MeanEach())
                + hiddenFactor * CorrelatedNoise.Hidden(scan.Geometry, scan.Measured(rows))).view(-1, 1, 1));
    });

    /// <summary>The second derivative of Kullback-Leibler by a line integral, mu² g, for a typical ray.</summary>
    public static Tensor Curvature(PhotonCounts counts, Tensor data) =>
        (counts.Attenuation * counts.Attenuation * log1p(data.clamp_min(0)).MeanEach().exp()).view(-1, 1, 1);

    /// <summary>The objective of <see cref="TvReconstructor"/>, smoothed, with the weight that suits a sample sinogram.</summary>
    public static Loss UnsupervisedLoss(ModelCard card, Tensor sample)
    {
        const double SmoothingPerAmplitude = 0.01;
        Acquisition acquisition = card.Acquisition!;
        double amplitude = new FilteredBackProjection(acquisition.Geometry, FbpFilter.Hann, 0.5)
            .Apply(acquisition.LineIntegrals(sample))
            .square().mean().sqrt().item<float>();
        double weight = (card.Weights ?? ProblemWeights.Unscaled).Discrepancy * For(new SliceSystem(acquisition), sample);
        return Losses.Unsupervised(new SmoothedTotalVariation(weight, Math.Max(1e-9, SmoothingPerAmplitude * amplitude)));
    }
}
