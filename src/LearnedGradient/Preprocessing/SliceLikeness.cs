namespace LearnedGradient;

/// <summary>Tells the slices of one object from unrelated sinograms, and from repeated scans of one slice.</summary>
internal static class SliceLikeness
{
    // Unrelated and repeated sinograms give a ratio of 1. Slices of one object give less, down to their noise.
    private const double MaxRatio = 0.5;

    // Runs of cells average out the noise. Their differences drop the broad shape, which is alike too often by chance.
    private const int MinCellsInRun = 3, MaxRuns = 64;

    /// <summary>Whether slices differ much less from the next than from distant ones, at three places of the stack.</summary>
    public static bool AreNeighbours(Func<int, Sinogram> read, int slices)
    {
        int[] places = [.. Compute.Spread(3, slices - 1)];
        Dictionary<int, float[]> edges = places.SelectMany(place => new[] { place, place + 1 }).Distinct()
            .ToDictionary(slice => slice, slice => Edges(read(slice)));
        double near = places.Average(place => Distance(place, place + 1));
        return near < MaxRatio * Distance(places[0], places[^1] + 1)
            || near < MaxRatio * Distance(places[0], places[places.Length / 2]);

        double Distance(int one, int other) => Math.Pow(Spans.Distance<float>(edges[one], edges[other]), 2);
    }

    private static float[] Edges(Sinogram sinogram)
    {
        Sinogram runs = sinogram.Averaged(Math.Min(Math.Max(MinCellsInRun, sinogram.Cells / MaxRuns), sinogram.Cells));
        return Sinogram.Of(runs.Views, runs.Cells, (view, cell) =>
            runs.View(view)[cell] - runs.View(view)[Math.Max(0, cell - 1)]).Values;
    }
}
