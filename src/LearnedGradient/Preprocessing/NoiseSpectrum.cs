using System.Runtime.CompilerServices;

namespace LearnedGradient;

/// <summary>The noise at one width, as a sigma.</summary>
/// <param name="InObject">Among the rays that meet the object.</param>
/// <param name="InAir">
/// Among the rays nearest to zero, which are in air if any are. That choice drops the middle ray's own noise, so at a width of
/// one it reads sqrt(20 / 36) of the sigma.
/// </param>
/// <param name="Floor">Among the quietest rays, where the object's detail adds least.</param>
internal readonly record struct NoiseBand(double InObject, double InAir, double Floor);

/// <summary>
/// Reads the noise off a sinogram at several widths. A scintillator shares noise between cells, which hides it from the
/// differences of neighbours, but views share none; so differences are taken along both, between sums of several cells.
/// </summary>
internal static class NoiseSpectrum
{
    private const int MostViews = 64, MostPlacesInView = 256;

    private const double AirShare = 0.08;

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

    /// <summary>The sigma of the white noise that would vary as much at this width, among three sets of rays.</summary>
    public static NoiseBand AtWidth(ReadOnlySpan<float> sinogram, int cells, int width)
    {
        (float[] sizes, float[] bends) = Sample(sinogram, cells, width);
        return new(
            MedianWhere([.. bends], sizes, least: sizes.Length == 0 ? 0 : sizes.Average() / 2, most: float.MaxValue) / Median,
            MedianWhere([.. bends], sizes, least: 0, most: Quantile([.. sizes], AirShare)) / Median,
            Quantile(bends, 0.25) / LowerQuartile);
    }

    public static double InObject(ReadOnlySpan<float> sinogram, int cells, int width) => AtWidth(sinogram, cells, width).InObject;

    public static double InAir(ReadOnlySpan<float> sinogram, int cells, int width) => AtWidth(sinogram, cells, width).InAir;

    /// <summary>
    /// The sigma at a width, with the noise that cells share. That shows only in longer runs, and in the air, where the object's
    /// detail does not add to it.
    /// </summary>
    public static double WithShared(ReadOnlySpan<float> sinogram, int cells, int width)
    {
        // Shared noise is up to so many times what it seems.
        const double MaxSharing = 2.5;
        double fine = InObject(sinogram, cells, width);
        return Math.Clamp(InAir(sinogram, cells, 2 * width), fine, MaxSharing * fine);
    }

    public static double Floor(ReadOnlySpan<float> sinogram, int cells, int width) => AtWidth(sinogram, cells, width).Floor;

    /// <summary>
    /// The same for what no object can explain. A pattern that is broader than the object turns from view to view changes slowly
    /// with the angle, so its sixth differences are noise, however fine the object's texture. The pattern is a Gaussian's second
    /// derivative, with a sigma of <paramref name="breadth"/> cells.
    /// </summary>
    public static double Inconsistent(ReadOnlySpan<float> sinogram, int cells, double breadth)
    {
        ReadOnlySpan<float> differences = [1, -6, 15, -20, 15, -6, 1];
        breadth = Math.Max(0.6, Math.Min(breadth, cells / 12.0));
        int reach = (int)Math.Ceiling(3 * breadth), places = cells - 2 * reach;
        float[] pattern = [.. Enumerable.Range(-reach, 2 * reach + 1)
            .Select(cell => cell * cell / (breadth * breadth)).Select(square => (float)((1 - square) * Math.Exp(-square / 2)))];
        Spans.Subtract(pattern, Spans.Sum(pattern) / pattern.Length, pattern);

        List<float> sizes = [];
        foreach (int view in Compute.Spread(MostViews, Math.Max(0, sinogram.Length / cells - differences.Length + 1)))
        {
            foreach (int cell in Compute.Spread(MostPlacesInView / 8, Math.Max(0, places)))
            {
                float sum = 0;
                for (int later = 0; later < differences.Length; later++)
                    sum += differences[later] * Spans.Dot(pattern, sinogram.Slice((view + later) * cells + cell, pattern.Length));
                sizes.Add(Math.Abs(sum));
            }
        }

        return Quantile([.. sizes], 0.5) / (Median * Spans.Norm(pattern) * Spans.Norm(differences));
    }

    /// <summary>
    /// The same for the views' sums, which an object within the field keeps alike, or in a fan changes slowly. This is a mean and
    /// no median: hardening and scatter show in the few views in which dense parts line up.
    /// </summary>
    public static double OfSums(ReadOnlySpan<float> sinogram, int cells)
    {
        ReadOnlySpan<float> differences = [1, -4, 6, -4, 1];
        float[] sums = new float[sinogram.Length / cells];
        for (int view = 0; view < sums.Length; view++)
            sums[view] = Spans.Sum(sinogram.Slice(view * cells, cells));

        (double power, int places) = (0, sums.Length - differences.Length + 1);
        for (int view = 0; view < places; view++)
            power += Math.Pow(Spans.Dot(differences, sums.AsSpan(view, differences.Length)), 2) / places;
        return Math.Sqrt(power / cells) / Spans.Norm(differences);
    }

    private static double Quantile(Span<float> values, double share) =>
        values.IsEmpty ? 0 : Statistics.Ranked(values, (int)(share * values.Length));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double MedianWhere(float[] bends, float[] sizes, double least, double most)
    {
        int kept = 0;
        for (int index = 0; index < bends.Length; index++)
        {
            bends[kept] = bends[index];
            kept += sizes[index] >= least && sizes[index] <= most ? 1 : 0;
        }

        return Quantile(bends.AsSpan(0, kept), 0.5);
    }

    /// <summary>The stencil (1, -2, 1) ⊗ (1, -2, 1) on sums of cells. It multiplies white noise by 6 sqrt(width).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (float[] Sizes, float[] Bends) Sample(ReadOnlySpan<float> sinogram, int cells, int width)
    {
        width = Math.Min(width, cells / 3);
        int views = sinogram.Length / cells, places = cells - 3 * width + 1;
        (List<float> sizes, List<float> bends) = ([], []);
        foreach (int view in width == 0 ? [] : Compute.Spread(MostViews, Math.Max(0, views - 2)))
        {
            for (int cell = 0; cell < places; cell += Compute.DivideUp(places, MostPlacesInView))
            {
                ReadOnlySpan<float> corner = sinogram[(view * cells + cell)..];
                float bend = Bend(corner, width) - 2 * Bend(corner[cells..], width) + Bend(corner[(2 * cells)..], width);
                sizes.Add(Math.Abs(corner[cells + 3 * width / 2]));
                bends.Add(Math.Abs(bend) / (6 * MathF.Sqrt(width)));
            }
        }

        return ([.. sizes], [.. bends]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Bend(ReadOnlySpan<float> line, int width)
    {
        float sum = 0;
        for (int i = 0; i < width; i++)
            sum += line[i] - 2 * line[width + i] + line[2 * width + i];
        return sum;
    }
}
