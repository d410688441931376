namespace LearnedGradient;

/// <summary>A stack of slices that have the same scan, and nothing else in common.</summary>
internal sealed record SliceSystem(Acquisition Slice) : SystemModel(Slice)
{
    // Small slices go in batches, to fill the projector's vector lanes. Large ones go alone, to bound the memory.
    private const int MaxSlicesInBatch = 8, MaxValuesInBatch = 1 << 20;

    // A waiting slice is held as read, corrected and reconstructed, and the collector frees each a little late.
    private const int BytesPerWaitingValue = 24;

    public override Space Data => Space.SinogramsOf(Slice.Geometry);

    public override Space Images => Space.ImagesOf(Slice.Geometry);

    private long Values => Math.Max(Data.Shape[0] * Data.Shape[1], Images.Shape[0] * Images.Shape[1]);

    public override LinearOperator Projection() => new RayTransform(Slice.Geometry, Settings.Projector);

    public override LinearOperator Fbp(Func<double, double> window) =>
        new FilteredBackProjection(Slice.Geometry, window, Settings.Projector);

    public override Tensor WithinField(Tensor images) =>
        new DiskMask(Slice.Geometry.Image, Slice.Geometry.FieldOfView).Apply(images);

    public override InverseProblem Pose(Model model) => model.Card.Pose(Slice, Settings.Projector);

    public override ITruncationCorrection CorrectTruncation(Tensor lineIntegrals) =>
        new ExteriorEstimate(Slice.Geometry, lineIntegrals);

    /// <summary>As many batches wait together as give each thread slices to correct.</summary>
    public override BlockPlan Plan(Extent slices, BlockCost cost, long bytes, int ranks)
    {
        long each = BlockOf(new(0, 1), cost).Bytes;
        int batch = (int)Math.Clamp(Math.Min(MaxValuesInBatch / Values, bytes / each), 1, MaxSlicesInBatch);
        long spare = (bytes - batch * each) / (batch * Values * BytesPerWaitingValue);
        int batches = (int)Math.Clamp(1 + spare, 1, Compute.DivideUp(2 * Compute.Threads, batch));

        // No rank should be idle.
        batch = Math.Min(batch, Compute.DivideUp(slices.Count, ranks));
        return new(
            [.. slices.Indices.Chunk(batch).Select(some => BlockOf(Extent.Of(some[0], some.Length), cost))],
            Math.Min(batches, Compute.DivideUp(slices.Count, batch * ranks)),
            AreSlabs: false);
    }

    public override Block BlockOf(Extent slices, BlockCost cost) => new(
        slices, slices, slices, new(0, Slice.Geometry.Angles.Count),
        slices.Count * Values * (cost.BytesPerPixel + BytesPerWaitingValue));

    public override int FirstRowFor(int slice) => slice;

    public override int SlicesOf(int rows) => rows;

    public override (SystemModel System, int FirstSlice) Part(Block block, BlockCost cost) => (this, block.Slices.First);

    public override (int Row, Tensor Predicted) ProjectOntoRow(Tensor images, int slice) =>
        (slice, Projection().Apply(images.narrow(0, slice, 1)));
}
