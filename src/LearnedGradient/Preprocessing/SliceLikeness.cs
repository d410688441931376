namespace LearnedGradient;

/// <summary>Tells the slices of one object from unrelated sinograms, and from repeated scans of one slice.</summary>
internal static class SliceLikeness
{
    // Unrelated and repeated sinograms give a correlation of 0. In simulations of n values, about 99% stayed under
    // MinCorrelation + Chance / √n.
    private const double MinCorrelation = 0.1, Chance = 2.7;

    private const int Places = 6;

    // Runs of cells average out the noise. Their differences drop the broad shape, which is alike too often by chance.
    private const int MinCellsInRun = 3, MaxRuns = 64;

    /// <summary>
    /// Whether two distant slices differ in the same way as the two that follow them, at a few places of the stack.
    /// </summary>
    public static bool AreNeighbours(Func<int, Sinogram> read, int slices)
    {
        int[] places = [.. Compute.Spread(Places, slices - 1)];
        Dictionary<int, float[]> edges = places.SelectMany(place => new[] { place, place + 1 }).Distinct()
            .ToDictionary(slice => slice, slice => Edges(read(slice)));
        double[] correlations =
        [
            .. from one in places
               from other in places
               where other > one + 1
               select (double)Spans.CosineSimilarity<float>(Difference(one, other), Difference(one + 1, other + 1)),
        ];
        return correlations.Where(double.IsFinite).DefaultIfEmpty().Average()
            > MinCorrelation + Chance / Math.Sqrt(edges[places[0]].Length);

        // Signs alone, or the outlines would outweigh all else.
        float[] Difference(int one, int other) => [.. edges[one].Zip(edges[other], (a, b) => (float)a.CompareTo(b))];
    }

    private static float[] Edges(Sinogram sinogram)
    {
        Sinogram runs = sinogram.Averaged(Math.Min(Math.Max(MinCellsInRun, sinogram.Cells / MaxRuns), sinogram.Cells));
        return Sinogram.Of(runs.Views, runs.Cells, (view, cell) =>
            runs.View(view)[cell] - runs.View(view)[Math.Max(0, cell - 1)]).Values;
    }
}
