namespace LearnedGradient;

/// <summary>A part of a scan that is reconstructed by itself: a batch of slices, or a slab of a volume.</summary>
/// <param name="Slices">The slices that it delivers.</param>
/// <param name="Solved">Those with their overlap, which is reconstructed only as context. Lone slices have none.</param>
/// <param name="Rows">The detector rows that it needs.</param>
/// <param name="Views">The views that it needs: all, unless the scan is helical.</param>
/// <param name="Bytes">The memory that it takes.</param>
internal sealed record Block(Extent Slices, Extent Solved, Extent Rows, Extent Views, long Bytes)
{
    /// <inheritdoc cref="BlockCost.ProjectedScale"/>
    public int ProjectedScale { get; init; } = 1;
}

/// <summary>The blocks of a run.</summary>
/// <param name="Blocks">In order.</param>
/// <param name="BlocksInRound">How many of them a rank reads at once.</param>
/// <param name="AreSlabs">Whether each fills the memory and takes long, so that it is delivered and saved by itself.</param>
internal sealed record BlockPlan(Block[] Blocks, int BlocksInRound, bool AreSlabs);

/// <summary>The peak memory that a method takes.</summary>
/// <param name="BytesPerPixel">For a lone slice: for each of its pixels or of its sinogram's values, whichever are more.</param>
/// <param name="BytesPerVoxel">For a slab: for each voxel that it works on.</param>
/// <param name="BytesPerRay">And for each ray, with the caller's copy of the data.</param>
internal sealed record BlockCost(int BytesPerPixel, double BytesPerVoxel, double BytesPerRay)
{
    /// <summary>More for each voxel of the slab itself, and of <see cref="OwnMargin"/> slices on either side.</summary>
    public double BytesPerOwnVoxel { get; init; }

    public int OwnMargin { get; init; }

    /// <summary>Memory that does not grow with the slab.</summary>
    public long FixedBytes { get; init; }

    /// <summary>The slices on either side of a slab that are reconstructed only as context.</summary>
    public int Overlap { get; init; }

    /// <summary>The same for a stack with a <see cref="Neighbourhood"/>; 0 if the method takes each slice alone.</summary>
    public int StackOverlap { get; init; }

    /// <summary>Whether it works on the slab's <see cref="Slabs.Extended"/> volume.</summary>
    public bool Extends { get; init; }

    /// <summary>How much coarser than the volume the finest grid is that the method projects.</summary>
    public int ProjectedScale { get; init; } = 1;

    /// <summary>With more bytes for each pixel or voxel, and for each ray.</summary>
    public BlockCost Plus(int perValue, int perRay) => this with
    {
        BytesPerPixel = BytesPerPixel + perValue + perRay,
        BytesPerVoxel = BytesPerVoxel + perValue,
        BytesPerRay = BytesPerRay + perRay,
    };
}
