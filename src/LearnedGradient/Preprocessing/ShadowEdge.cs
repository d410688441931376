namespace LearnedGradient;

/// <summary>The mean shape of the shadow's two outer edges, where the object meets the air.</summary>
internal static class ShadowEdge
{
    private const int MostViews = 64;

    // The cells that are looked at on either side of the first one in the shadow; the outermost few give the air's level.
    private const int Outside = 12, Inside = 2, AirCells = 3;

    /// <summary>
    /// How far the air dips just before the shadow, as a share of the shadow's first rise. Phase contrast does that, and it then
    /// takes every edge and crack of the image below zero too.
    /// </summary>
    public static double Undershoot(ReadOnlySpan<float> sinogram, int cells, double sigma)
    {
        double threshold = Math.Max(0.25 * Spans.SumOfMagnitudes(sinogram) / sinogram.Length, 4 * sigma);
        double[] sums = new double[Outside + 1 + Inside];
        int edges = 0;
        foreach (int view in Compute.Spread(MostViews, sinogram.Length / cells))
        {
            foreach ((int start, int step) in (ReadOnlySpan<(int, int)>)[(view * cells, 1), ((view + 1) * cells - 1, -1)])
            {
                int first = 0;
                while (first < cells && sinogram[start + step * first] <= threshold)
                    first++;
                if (first < AirCells || first + Inside >= cells)
                    continue;

                edges++;
                for (int place = 0; place < sums.Length; place++)
                    sums[place] += sinogram[start + step * Math.Max(0, first - Outside + place)];
            }
        }

        // The least of nine noisy sums lies about one and a half of their sigmas below their mean.
        double air = sums[..AirCells].Average(), dip = air - sums[AirCells..Outside].Min() - 1.5 * sigma * Math.Sqrt(edges);
        return dip > 0 ? dip / Math.Max(dip, sums[^1] - air) : 0;
    }
}
