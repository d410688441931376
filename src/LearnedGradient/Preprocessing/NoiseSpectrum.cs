namespace LearnedGradient;

/// <summary>
/// Reads the noise off a sinogram at several widths. A scintillator shares noise between cells, which hides it from the
/// differences of neighbours, but views share none; so differences are taken along both, between sums of several cells.
/// </summary>
internal static class NoiseSpectrum
{
    private const int MostViews = 64, MostPlacesInView = 256;

    // The median and the lower quartile of |x| for a standard normal x.
    private const double Median = 0.6745, LowerQuartile = 0.3186;

    /// <summary>The sigma that second differences along the detector show. Stripes count, and shared noise hardly does.</summary>
    public static double OfNeighbours(ReadOnlySpan<float> sinogram, int cells)
    {
        List<float> bends = [];
        foreach (int view in Compute.Spread(MostViews, sinogram.Length / cells))
        {
            for (int cell = 0; cell < cells - 2; cell += Compute.DivideUp(cells, MostPlacesInView))
                bends.Add(Math.Abs(Bend(sinogram[(view * cells + cell)..], 1)));
        }

        return Quantile([.. bends], 0.5) / (Median * Math.Sqrt(6));
    }

    /// <summary>The sigma of the white noise that would vary as much at this width, among rays that meet the object.</summary>
    public static double InObject(ReadOnlySpan<float> sinogram, int cells, int width)
    {
        List<(float Size, float Bend)> samples = Sample(sinogram, cells, width);
        float least = samples.Count == 0 ? 0 : samples.Average(sample => sample.Size) / 2;
        return Quantile([.. samples.Where(sample => sample.Size >= least).Select(sample => sample.Bend)], 0.5) / Median;
    }

    /// <summary>The same among the quietest rays, where the object's detail adds least.</summary>
    public static double Floor(ReadOnlySpan<float> sinogram, int cells, int width) =>
        Quantile([.. Sample(sinogram, cells, width).Select(sample => sample.Bend)], 0.25) / LowerQuartile;

    private static double Quantile(float[] values, double share)
    {
        Array.Sort(values);
        return values.Length == 0 ? 0 : values[(int)(share * values.Length)];
    }

    /// <summary>The stencil (1, -2, 1) ⊗ (1, -2, 1) on sums of cells. It multiplies white noise by 6 sqrt(width).</summary>
    private static List<(float Size, float Bend)> Sample(ReadOnlySpan<float> sinogram, int cells, int width)
    {
        width = Math.Min(width, cells / 3);
        int views = sinogram.Length / cells, places = cells - 3 * width + 1;
        List<(float, float)> samples = [];
        foreach (int view in width == 0 ? [] : Compute.Spread(MostViews, Math.Max(0, views - 2)))
        {
            for (int cell = 0; cell < places; cell += Compute.DivideUp(places, MostPlacesInView))
            {
                ReadOnlySpan<float> corner = sinogram[(view * cells + cell)..];
                float bend = Bend(corner, width) - 2 * Bend(corner[cells..], width) + Bend(corner[(2 * cells)..], width);
                samples.Add((Math.Abs(corner[cells + 3 * width / 2]), Math.Abs(bend) / (6 * MathF.Sqrt(width))));
            }
        }

        return samples;
    }

    private static float Bend(ReadOnlySpan<float> line, int width)
    {
        float sum = 0;
        for (int i = 0; i < width; i++)
            sum += line[i] - 2 * line[width + i] + line[2 * width + i];
        return sum;
    }
}
