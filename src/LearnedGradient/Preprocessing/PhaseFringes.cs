namespace LearnedGradient;

/// <summary>The bright fringe that propagation leaves in the air along an object's outline.</summary>
/// <param name="Height">By what fraction it outshines the open beam.</param>
/// <param name="Length">The length, in cells, of the weakest <see cref="Paganin"/> filter that ends it.</param>
internal sealed record PhaseFringes(double Height, double Length)
{
    private const int MaxViews = 128, MinAir = 3;

    // A fringe stands so many standard errors above the air, and by this fraction of the beam, which a good flat-field keeps to.
    private const double Sigmas = 6, MinHeight = 0.003;

    // Outwards it ends where it has fallen to this fraction of its height.
    private const double Faded = 0.05;

    // The lengths that are searched, from far below a cell up to this fraction of the detector.
    private const double MinLength = 0.1, MaxLengthFraction = 0.1, LengthStep = 1.01;

    // A fringe has ended once it is below this fraction of what the object absorbs. Its last trace, which diffraction spreads
    // beyond Paganin's model, would cost a fifth more blur.
    private const double Leftover = 0.01;

    /// <summary>Null if the row shows no fringe, or one that no filter ends.</summary>
    public static PhaseFringes? Find(Sinogram lineIntegrals)
    {
        int cells = lineIntegrals.Cells;
        AirMargin[] all =
            AirMargin.Find(lineIntegrals, Compute.Spread(MaxViews, lineIntegrals.Views), lineIntegrals.TypicalExtremes().High);
        AirMargin[] edges = [.. all.Where(edge => edge.Width >= MinAir && edge.Width < cells)];
        if (4 * edges.Length < all.Length)
            return null;

        // The mean of I - 1 over the edges, laid over each other. The object begins at `outside`.
        int outside = Math.Max(MinAir, (int)edges.Select(edge => (double)edge.Width).Median());
        double[] profile = [.. Enumerable.Range(-outside, outside + cells / 2).Select(x => edges.Average(edge =>
            Math.Exp(-lineIntegrals[edge.View, edge.Cell(Math.Clamp(edge.Width + x, 0, cells - 1))]) - 1))];
        int peak = Array.IndexOf(profile, profile[..outside].Max());
        double air = profile[..Math.Max(1, peak / 2)].Median(), height = profile[peak] - air;

        // The noise averages out over the edges. Stripes need not, and show in the mean view.
        double error = Math.Max(
            NoiseSpectrum.Floor(lineIntegrals.Values, cells, 1) / Math.Sqrt(edges.Length),
            NoiseSpectrum.OfNeighbours(lineIntegrals.MeanView(), cells));
        int start = Array.FindLastIndex(profile, peak, value => value - air < Faded * height);

        // The glow of scatter is broad, and so is an uneven beam. A fringe hugs the outline.
        if (height < Math.Max(MinHeight, Sigmas * error) || start < 0 || outside - start > Math.Max(8, cells / 16))
            return null;

        Spans.Subtract(profile, air, profile);
        for (double length = MinLength; length < MaxLengthFraction * cells; length *= LengthStep)
        {
            double[] filtered = Filtered(profile, length);
            if (filtered[start..outside].Max() < -Leftover * filtered.Min())
                return new(height, length);
        }

        return null;
    }

    /// <summary>Paganin's filter in one dimension, which is a recursion from each end.</summary>
    private static double[] Filtered(double[] profile, double length)
    {
        (double decay, double[] filtered) = (Math.Exp(-Math.Acosh(1 + 1 / (2 * length * length))), [.. profile]);
        for (int x = 1; x < filtered.Length; x++)
            filtered[x] = double.Lerp(filtered[x], filtered[x - 1], decay);
        for (int x = filtered.Length - 2; x >= 0; x--)
            filtered[x] = double.Lerp(filtered[x], filtered[x + 1], decay);
        return filtered;
    }
}
