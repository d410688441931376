namespace LearnedGradient;

/// <summary>
/// Photon starvation: rays that counted almost nothing, whose logarithm is noise or does not exist. It works on transmission, in
/// which readings can still be averaged without bias.
/// </summary>
internal static class Starvation
{
    /// <summary>No ray that passes more of the beam than this is starved, however low the dose.</summary>
    public const float MaxFloor = 0.02f;

    // With fewer photons than this, the noise is over a third of the reading. An electronic noise has the same bound in sigmas.
    private const double MinPhotons = 8, MinSigmas = 3;

    // Where no noise shows the dose, the floor is the least reading, and at most this.
    private const float NoiselessFloor = 1e-3f;

    // So much do starved rays change from view to view, as a fraction: most of the 0.5 that their noise gives.
    private const double MinFlicker = 0.2;

    /// <summary>
    /// Replaces each starved ray by the mean of the rays around it, as an adaptive filter does, and by no less than half a
    /// photon. Dark pixels that are the detector's fault are marked as missing. Returns the number of starved rays. The axis
    /// falls near <paramref name="center"/>.
    /// </summary>
    public static int Filter(Sinogram transmission, double center)
    {
        if (Spans.MinNumber<float>(transmission.Values) > MaxFloor || transmission.Views < 3)
            return 0;

        float floor = Floor(transmission);
        List<(int View, Extent Cells)> dark = [];
        for (int view = 0; view < transmission.Views; view++)
        {
            if (Spans.MinNumber<float>(transmission.View(view)) <= floor)
                dark.AddRange(
                    Gaps.Runs(transmission.Cells, cell => transmission[view, cell] <= floor).Select(run => (view, run)));
        }

        if (!AreNoise(transmission, dark))
            return 0;

        HashSet<Extent> defects = Defects(transmission, dark, center);
        foreach ((int view, Extent cells) in dark.Where(run => defects.Contains(run.Cells)))
            transmission.View(view)[cells.First..cells.End].Fill(float.NaN);

        // A trace goes on in the next view, no farther away than a point of the field can move. A lone zero does not.
        ILookup<int, Extent> byView = dark.Where(run => !defects.Contains(run.Cells)).ToLookup(run => run.View, run => run.Cells);
        int reach = 2 + (int)(Math.PI * transmission.Cells / transmission.Views), count = 0;
        bool GoesOn(Extent run, int view) =>
            byView[view].Any(other => other.First < run.End + reach && other.End > run.First - reach);
        Sinogram measured = transmission.Clone();
        foreach (IGrouping<int, Extent> view in byView)
        {
            foreach (Extent run in view.Where(run => GoesOn(run, view.Key - 1) || GoesOn(run, view.Key + 1)))
            {
                if (run.Count == 1 && !IsInShade(measured, view.Key, run.First, floor))
                    continue;
                for (int cell = run.First; cell < run.End; cell++, count++)
                    transmission[view.Key, cell] =
                        Math.Max(LocalMean(measured, view.Key, cell, floor), floor / (float)(2 * MinPhotons));
            }
        }

        return count;
    }

    /// <summary>
    /// The transmission below which a ray is starved. With N photons in air, the root of any transmission varies by 1 / (2 √N).
    /// </summary>
    private static float Floor(Sinogram transmission)
    {
        float[] roots = new float[transmission.Values.Length];
        Spans.MaxNumber(transmission.Values, 0, roots);
        Spans.Sqrt(roots, roots);
        double photon = Math.Pow(2 * NoiseSpectrum.InObject(roots, transmission.Cells, 1), 2);

        List<double> negative = [];
        float least = NoiselessFloor;
        bool hasZeros = false;
        foreach (float value in transmission.Values)
        {
            (least, hasZeros) = (value > 0 && value < least ? value : least, hasZeros || value == 0);
            if (value < 0)
                negative.Add(-value);
        }

        // The median of |x| is 0.67 sigmas.
        double noise = Math.Max(MinPhotons * photon, MinSigmas * negative.Median() / 0.67);
        return (float)Math.Min(MaxFloor, Math.Max(hasZeros ? least : 0, noise));
    }

    /// <summary>
    /// Dark rays of a simulation, or of averaged frames, can be exact. Starved ones reach zero, flicker or are clipped.
    /// </summary>
    private static bool AreNoise(Sinogram transmission, List<(int View, Extent Cells)> dark)
    {
        (float Now, float Next)[] pairs =
        [
            .. from index in Compute.Spread(1024, dark.Count)
               let run = dark[index]
               let cell = (run.Cells.First + run.Cells.End) / 2
               select (transmission[run.View, cell], transmission[Math.Abs(run.View - 1), cell]),
        ];
        static double Flicker(float now, float next) => now <= 0 || now == next ? 1 : Math.Abs(next / now - 1);
        return pairs.Select(pair => Flicker(pair.Now, pair.Next)).Median() > MinFlicker;
    }

    /// <summary>
    /// The runs that stay where they are. The trace of an object moves, or has a dark rim, or lies about the axis.
    /// </summary>
    private static HashSet<Extent> Defects(Sinogram transmission, List<(int View, Extent Cells)> dark, double center)
    {
        int[] times = new int[transmission.Cells];
        foreach (int cell in dark.SelectMany(run => run.Cells.Indices))
            times[cell]++;

        // A view or two that lost the beam are dark all along.
        int lost = dark.Count(run => run.Cells.Count == transmission.Cells);
        bool IsEverDark(int cell) => cell >= 0 && cell < times.Length && times[cell] > lost;
        return
        [
            .. from same in dark.GroupBy(run => run.Cells, run => run.View)
               where 2 * same.Count() > transmission.Views || !(IsEverDark(same.Key.First - 1) || IsEverDark(same.Key.End))
               where same.Key.Count > 1 || 2 * same.Count() > transmission.Views
               where !DeadPixels.IsAboutAxis(same.Key, center, transmission.Cells)
               where !DeadPixels.HasDarkRim(
                   same.Key, same, (view, cell) => -Math.Log(transmission[view, cell]), transmission.Cells)
               select same.Key,
        ];
    }

    /// <summary>Whether a cell beside a dark one is dark too, by a wide margin for its noise.</summary>
    private static bool IsInShade(Sinogram transmission, int view, int cell, float floor) =>
        transmission[view, Math.Abs(cell - 1)] < 4 * floor
        || transmission[view, Math.Min(cell + 1, transmission.Cells - 1)] < 4 * floor;

    /// <summary>
    /// Over five views and five cells. Rays well above the floor lie beyond the edge of the trace, and are left out.
    /// </summary>
    private static float LocalMean(Sinogram transmission, int view, int cell, float floor)
    {
        (float sum, int count) = (0, 0);
        for (int other = Math.Max(0, view - 2); other <= Math.Min(view + 2, transmission.Views - 1); other++)
        {
            foreach (float value in transmission.View(other)[Math.Max(0, cell - 2)..Math.Min(cell + 3, transmission.Cells)])
                (sum, count) = value <= 3 * floor ? (sum + value, count + 1) : (sum, count);
        }

        return sum / count;
    }
}
