namespace LearnedGradient;

/// <summary>A stack of slices that have the same scan. No ray passes from one to another.</summary>
internal sealed record SliceSystem(Acquisition Slice) : SystemModel(Slice)
{
    // Small slices go in batches, to fill the projector's vector lanes. Large ones go alone, to bound the memory.
    private const int MaxSlicesInBatch = 8, MaxValuesInBatch = 1 << 20;

    // A waiting slice is held as read, corrected and reconstructed, and the collector frees each a little late.
    private const int BytesPerWaitingValue = 24;

    // Neighbours go in slabs of up to so many slices, at which the overlap adds a quarter to the work. Thicker ones would leave
    // ranks idle, and follow changes of the noise along the axis less well.
    private const int MaxSlicesInSlab = 24;

    public override Space Data => Space.SinogramsOf(Slice.Geometry);

    public override Space Images => Space.ImagesOf(Slice.Geometry);

    private long Values => Math.Max(Data.Shape[0] * Data.Shape[1], Images.Shape[0] * Images.Shape[1]);

    public override LinearOperator Projection() => new RayTransform(Slice.Geometry, Settings.Projector);

    public override LinearOperator Fbp(Func<double, double> window) =>
        new FilteredBackProjection(Slice.Geometry, window, Settings.Projector);

    public override Tensor WithinField(Tensor images) =>
        new DiskMask(Slice.Geometry.Image, Slice.Geometry.FieldOfView).Apply(images);

    public override InverseProblem Pose(ModelCard card) => card.Pose(Slice, Settings.Projector);

    public override ITruncationCorrection CorrectTruncation(Tensor lineIntegrals) =>
        new ExteriorEstimate(Slice.Geometry, lineIntegrals);

    /// <summary>As many batches wait together as give each thread slices to correct.</summary>
    public override BlockPlan Plan(Extent slices, BlockCost cost, long bytes, int ranks)
    {
        if (Couples(cost) && InSlabs(slices, cost, bytes) is { } slabs)
            return slabs;

        // A method that couples slices would take a batch for a slab.
        (int most, cost) = (Couples(cost) ? 1 : MaxSlicesInBatch, cost with { StackOverlap = 0 });
        long each = BlockOf(new(0, 1), cost).Bytes;
        int batch = (int)Math.Clamp(Math.Min(MaxValuesInBatch / Values, bytes / each), 1, most);
        long spare = (bytes - batch * each) / (batch * Values * BytesPerWaitingValue);
        int batches = (int)Math.Clamp(1 + spare, 1, Compute.DivideUp(2 * Compute.Threads, batch));

        // No rank should be idle.
        batch = Math.Min(batch, Compute.DivideUp(slices.Count, ranks));
        return new(
            [.. slices.Indices.Chunk(batch).Select(some => BlockOf(Extent.Of(some[0], some.Length), cost))],
            Math.Min(batches, Compute.DivideUp(slices.Count, batch * ranks)),
            AreSlabs: false);
    }

    public override Block BlockOf(Extent slices, BlockCost cost)
    {
        var views = new Extent(0, Slice.Geometry.Angles.Count);
        long alone = Values * (cost.BytesPerPixel + BytesPerWaitingValue);
        if (!Couples(cost))
            return new(slices, slices, slices, views, slices.Count * alone);

        // The projector and the networks take large slices one at a time, and need a lone slice's room for that.
        Extent solved = slices.Widened(cost.StackOverlap).Within(Neighbours!.Slices);
        double each = (cost.BytesPerVoxel + sizeof(float)) * Images.Shape[0] * Images.Shape[1]
            + cost.BytesPerRay * Data.Shape[0] * Data.Shape[1];
        return new(slices, solved, solved, views, cost.FixedBytes + alone + (long)(solved.Count * each));
    }

    public override int FirstRowFor(int slice) => Neighbours is null ? slice : Math.Max(0, slice - 2 * MaxSlicesInSlab);

    public override int SlicesOf(int rows) => rows;

    public override (SystemModel System, int FirstSlice) Part(Block block, BlockCost cost) => (this, block.Solved.First);

    public override (int Row, Tensor Predicted) ProjectOntoRow(Tensor images, int slice, int[] views) =>
        (slice, Projection().Apply(images.narrow(0, slice, 1)).Pick(views, 1));

    /// <summary>
    /// The thickest slabs that fit, or null if the overlap would be most of the work. They lie on a lattice of the whole stack,
    /// so that neither the ranks nor a resumed run change a slice.
    /// </summary>
    private BlockPlan? InSlabs(Extent slices, BlockCost cost, long bytes)
    {
        int total = Neighbours!.Slices, count = Compute.DivideUp(total, MaxSlicesInSlab);
        for (int own = Compute.DivideUp(total, count); own >= Math.Min(total, 2); own--)
        {
            BlockCost thin = cost with { StackOverlap = Math.Min(cost.StackOverlap, own / 2) };
            Block[] all =
                [.. Enumerable.Range(0, total).Chunk(own).Select(some => BlockOf(Extent.Of(some[0], some.Length), thin))];
            if (all.Max(slab => slab.Bytes) > bytes)
                continue;

            return new(
                [
                    .. from slab in all
                       let wanted = slab.Slices.Overlap(slices)
                       where wanted.Count > 0
                       select slab with { Slices = wanted },
                ],
                BlocksInRound: 1,
                AreSlabs: true);
        }

        return null;
    }
}
