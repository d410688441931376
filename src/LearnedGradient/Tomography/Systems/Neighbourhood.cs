namespace LearnedGradient;

/// <summary>Says that the slices of a stack lie side by side in one object, although each has a scan of its own.</summary>
/// <param name="Slices">How many the whole stack has.</param>
/// <param name="Spacing">The distance between them, in the geometry's length unit.</param>
internal sealed record Neighbourhood(int Slices, double Spacing)
{
    /// <summary>It takes three slices to tell what they share from what they do not.</summary>
    public const int MinSlices = RowSample.RowsInBand;

    // Each sampled row costs as much as the conditions of a lone slice.
    private const int MaxBands = 2;

    /// <summary>The problem of one slice as that of some neighbours, whose data are given.</summary>
    public InverseProblem Pose(InverseProblem slice, Acquisition scan, Tensor data)
    {
        int count = (int)data.size(0), bands = Math.Min(MaxBands, count / MinSlices);
        if (bands == 0)
            return slice;

        Tensor sample = RowSample.InObject(scan, data.Pick(RowSample.Rows(count, bands), 0));
        double noiseFactor = RowSample.NoiseFactor(scan.Measured(scan.LineIntegrals(sample)));
        return slice with { Levels = scale => Coupled(slice.Levels!(scale), scale) };

        ProblemLevel Coupled(ProblemLevel level, int scale) => level with
        {
            Condensed = level.Condensed is { } condensed ? new(() => Coupled(condensed.Value, scale)) : null,
            Volume = new VolumeContext(sample, noiseFactor, scale * scan.Geometry.Image.PixelSize / Spacing, new(0, count)),
        };
    }
}
