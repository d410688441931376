namespace LearnedGradient;

/// <summary>
/// Cuts a volume's scan into slabs that fit a memory budget. Those that slanting rays see need more rows, and are thinner.
/// </summary>
internal static class SlabPlan
{
    /// <summary>The fewest slabs that deliver the given slices, or all, each once and in order.</summary>
    /// <exception cref="ArgumentException">A single slice is too large for the budget or for an operator.</exception>
    public static IReadOnlyList<Block> For(VectorGeometry geometry, long budgetBytes, BlockCost cost, Extent? slices = null)
    {
        (int first, int end) = slices ?? new Extent(0, geometry.Volume.Slices);
        Require.Within(first..end, geometry.Volume.Slices, "slices");
        var slabs = new List<Block>();
        for (; first < end; first = slabs[^1].Slices.End)
        {
            // Steep rays tie all the slices together, and then the whole takes no more than any part.
            if (Fitting(new(first, end)) is { } rest)
                return [.. slabs, rest];

            Block best = Fitting(Extent.Of(first, 1)) ?? throw TooLarge(Cut(geometry, Extent.Of(first, 1), cost), budgetBytes);

            // The cost grows with the thickness, so bisection finds the thickest that fits.
            for (int tooFar = end; tooFar - best.Slices.End > 1;)
            {
                int middle = (best.Slices.End + tooFar) / 2;
                if (Fitting(new(first, middle)) is { } slab)
                    best = slab;
                else
                    tooFar = middle;
            }

            slabs.Add(best);
        }

        return slabs;

        Block? Fitting(Extent some) => Cut(geometry, some, cost) is (var slab, true) && slab.Bytes <= budgetBytes ? slab : null;
    }

    /// <summary>The slab of some slices, and whether it is within <see cref="VolumeLimits"/>.</summary>
    public static (Block Block, bool IsWithinLimits) Cut(VectorGeometry whole, Extent slices, BlockCost cost)
    {
        Extent solved = slices.Widened(cost.Overlap).Within(whole.Volume.Slices);
        (VectorGeometry part, Extent rows, Extent views) = whole.Slab(solved);
        int depth = cost.Extends ? part.SlicesMet().Span(new(0, solved.Count)).Count : solved.Count;
        long pixels = (long)part.Volume.Rows * part.Volume.Columns;
        long own = pixels * Math.Min(depth, solved.Count + 2 * cost.OwnMargin);

        // The projector's virtual panels may be larger than the detector. It holds them twice.
        long upright = cost.Extends ? UprightPanels.For(part).Max(group => group.Panels.Rays) : part.Rays;
        long bytes = cost.FixedBytes + 2 * sizeof(float) * Math.Max(0, upright - part.Rays)
            + (long)(cost.BytesPerVoxel * pixels * depth + cost.BytesPerOwnVoxel * own + cost.BytesPerRay * part.Rays);
        return (
            new Block(slices, solved, rows, views, bytes) { ProjectedScale = cost.ProjectedScale },
            depth <= VolumeLimits.Slices && Math.Max(pixels * depth, Math.Max(part.Rays, upright)) <= VolumeLimits.Values);
    }

    private static ArgumentException TooLarge((Block Block, bool IsWithinLimits) slice, long budgetBytes) =>
        new(slice.IsWithinLimits
        ? $"Slice {slice.Block.Slices.First} alone needs {slice.Block.Bytes / 1e6:F0} MB with its " +
            $"{slice.Block.Rows.Count} detector rows, but only {budgetBytes / 1e6:F0} MB may be used. " +
            "Allow more memory, or bin the detector."
        : $"Slice {slice.Block.Slices.First} alone involves more than {VolumeLimits.Values} rays or voxels, or more than " +
            $"{VolumeLimits.Slices} slices. Bin the detector, or use fewer views or larger voxels.");
}
