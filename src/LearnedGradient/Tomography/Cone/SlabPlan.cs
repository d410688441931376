namespace LearnedGradient;

/// <summary>What a method needs for one slab.</summary>
/// <param name="BytesPerVoxel">Its peak memory for each voxel that it works on.</param>
/// <param name="BytesPerRay">The same for each ray, with the caller's copy of the data.</param>
internal sealed record SlabCost(double BytesPerVoxel, double BytesPerRay)
{
    /// <summary>More for each voxel of the slab itself, and of <see cref="OwnMargin"/> slices on either side.</summary>
    public double BytesPerOwnVoxel { get; init; }

    public int OwnMargin { get; init; }

    /// <summary>Memory that does not grow with the slab.</summary>
    public long FixedBytes { get; init; }

    /// <summary>The slices on either side that are reconstructed only as context, and dropped.</summary>
    public int Overlap { get; init; }

    /// <summary>Whether it works on the slab's <see cref="ConeParts.Extended"/> volume.</summary>
    public bool Extends { get; init; }
}

/// <summary>A part of a cone scan that is reconstructed on its own.</summary>
/// <param name="Geometry">Its slices, with their overlap, and its detector rows.</param>
/// <param name="DetectorRows">Which rows of the whole scan those are.</param>
/// <param name="Slices">The slices of the whole volume that it delivers.</param>
/// <param name="Kept">Where they lie in its own volume.</param>
/// <param name="Bytes">The memory that it takes.</param>
internal sealed record Slab(ConeBeam Geometry, Extent DetectorRows, Extent Slices, Extent Kept, long Bytes);

/// <summary>
/// Cuts a cone scan into slabs that fit a memory budget. Those far from the central plane need more rows, and are thinner.
/// </summary>
internal static class SlabPlan
{
    /// <summary>The fewest slabs that deliver the given slices, or all, each once and in order.</summary>
    /// <exception cref="ArgumentException">A single slice is too large for the budget or for an operator.</exception>
    public static IReadOnlyList<Slab> For(ConeBeam geometry, long budgetBytes, SlabCost cost, Extent? slices = null)
    {
        (int first, int end) = slices ?? new Extent(0, geometry.Volume.Slices);
        Require.Within(first..end, geometry.Volume.Slices, "slices");
        var slabs = new List<Slab>();
        for (; first < end; first = slabs[^1].Slices.End)
        {
            Slab best = Cut(geometry, new Extent(first, first + 1), cost) ?? throw new ArgumentException(
                $"Slice {first} alone involves more than {ConeLimits.Values} rays or voxels, or more than {ConeLimits.Slices} " +
                "slices. Bin the detector, or use fewer views or larger voxels.");
            if (best.Bytes > budgetBytes)
            {
                throw new ArgumentException(
                    $"Slice {first} alone needs {best.Bytes / 1e6:F0} MB with its {best.DetectorRows.Count} detector rows, but " +
                    $"only {budgetBytes / 1e6:F0} MB may be used. Allow more memory, or bin the detector.");
            }

            // The cost grows with the thickness, so bisection finds the thickest that fits.
            for (int tooFar = end + 1; tooFar - best.Slices.End > 1;)
            {
                int middle = (best.Slices.End + tooFar) / 2;
                if (Cut(geometry, new Extent(first, middle), cost) is { } slab && slab.Bytes <= budgetBytes)
                    best = slab;
                else
                    tooFar = middle;
            }

            slabs.Add(best);
        }

        return slabs;
    }

    /// <summary>Null if it is beyond <see cref="ConeLimits"/>.</summary>
    private static Slab? Cut(ConeBeam whole, Extent slices, SlabCost cost)
    {
        Extent solved = slices.Widened(cost.Overlap).Within(whole.Volume.Slices);
        (ConeBeam part, Extent rows) = whole.Slab(solved);
        int depth = cost.Extends ? part.SlicesMet().Count : solved.Count;
        long voxels = (long)depth * part.Volume.Rows * part.Volume.Columns;
        long own = voxels / depth * Math.Min(depth, solved.Count + 2 * cost.OwnMargin);
        long bytes = cost.FixedBytes
            + (long)(cost.BytesPerVoxel * voxels + cost.BytesPerOwnVoxel * own + cost.BytesPerRay * part.Rays);
        return depth <= ConeLimits.Slices && Math.Max(voxels, part.Rays) <= ConeLimits.Values
            ? new Slab(part, rows, slices, slices.From(solved), bytes)
            : null;
    }
}
