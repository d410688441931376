namespace LearnedGradient;

/// <summary>A few slices of a volume to learn from, with all the others that their rays cross.</summary>
internal sealed class OwnSlab : OwnPart
{
    private static readonly BlockCost Shape = new(0, 0, 0) { Extends = true };

    private readonly VolumeSystem whole;
    private readonly Block block;
    private readonly float[] sample;

    /// <param name="guard">That of the whole volume.</param>
    /// <param name="block">One of <see cref="Blocks"/>.</param>
    /// <param name="measured">Its rows and views.</param>
    public OwnSlab(Safeguard guard, Block block, Tensor measured)
        : base(guard.Complete(measured), block.Views) =>
        (whole, this.block, sample) = ((VolumeSystem)guard.Posed with { Sample = null }, block, guard.Posed.Sample!.ToFloats());

    public override long Unknowns => Voxels(whole, block);

    /// <summary>Slabs all along a volume, apart from those that involve more voxels than given.</summary>
    public static Block[] Blocks(SystemModel posed, long maxVoxels)
    {
        // One slice with two neighbours on each side, as the bundled networks see it.
        const int Thickness = 5, MaxSlabs = 32;
        int slices = (int)posed.Images.Shape[0], thickness = Math.Min(Thickness, slices);
        return [.. Compute.Spread(MaxSlabs, slices / thickness)
            .Select(index => posed.BlockOf(Extent.Of(index * thickness, thickness), Shape))
            .Where(block => Voxels(posed, block) <= maxVoxels)];
    }

    public override Example Pose(ModelCard card, int[] shown, int[] hidden, Random? random)
    {
        // The orbit must be that of all the views that are left, also those of a helix that pass the slab by.
        int[] left =
            [.. Enumerable.Range(0, whole.Geometry.ViewCount).Where(view => !Views.Contains(view)).Concat(shown).Order()];
        Tensor rows = Tensors.From(
            sample, sample.Length / (whole.Data.Shape[1] * whole.Data.Shape[2]), whole.Data.Shape[1], whole.Data.Shape[2]);
        Block some = block with { Views = Extent.Of(Array.IndexOf(left, shown[0]), shown.Length) };
        (SystemModel solved, int first) = (whole with { Sample = rows }).WithViews(left).Part(some, Shape);
        var predict = new VolumeTransform(whole.Geometry.Part(Extent.Of(first, (int)solved.Images.Shape[0]), block.Rows, hidden));
        return new Example(solved.Pose(card), Read(shown)) { HeldOutError = ErrorOf(whole.Slice, predict, Read(hidden)) };
    }

    private static long Voxels(SystemModel system, Block block) =>
        system.Part(block, Shape).System.Images.Shape.Aggregate((product, length) => product * length);
}
