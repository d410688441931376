namespace LearnedGradient;

/// <summary>A volume whose slices the detector rows see together, on any orbit.</summary>
/// <param name="Geometry">Where the rays pass.</param>
/// <param name="Slice">The scan of a slice that is most like the whole scan, and the dose.</param>
internal sealed record VolumeSystem(VectorGeometry Geometry, Acquisition Slice) : SystemModel(Slice)
{
    // Of the whole scan, since its parts forget their short description.
    private readonly bool isPlainParallel = Geometry.Volume.Middle.Horizontal == 0
        && Geometry.Rotary is { IsCircular: true, Slice: ParallelBeam, Panel.RollDegrees: 0 };

    public VolumeSystem(VectorGeometry geometry)
        : this(geometry, new Acquisition(geometry.Orbit.SliceScan(geometry.Volume.Slice)))
    {
    }

    /// <summary>The slices that are not there merely to explain the data; by default all.</summary>
    public Extent? Wanted { get; init; }

    public override Space Data => Space.ProjectionsOf(Geometry);

    public override Space Images => Space.VolumesOf(Geometry);

    public override bool HasFbp => Geometry.Orbit.OnAxis is not null;

    public override bool SeesAllOfSlice => HasFbp && Geometry.Orbit.IsLevel && Eccentricity == 0;

    public override double Eccentricity => Geometry.Volume.Middle.Horizontal;

    public override double ColumnNorm =>
        base.ColumnNorm * Math.Sqrt(2.0 / 3 * Geometry.Volume.SliceSpacing / Geometry.Orbit.RowPitch);

    public override int ViewsPerPixel => Geometry.Orbit.ViewsOfSlice.Count;

    /// <summary>Whether each detector row is the sinogram of its own slice, so that the faster 2-D operators are exact.</summary>
    public bool IsStack => isPlainParallel && Geometry.DetectorRows == Geometry.Volume.Slices
        && new[] { 0, Geometry.DetectorRows - 1 }.All(row =>
            Math.Abs(Geometry.Volume.SliceAt(Geometry.Detector.Point(Geometry.Views[0], row, 0).Z) - row) < 1e-6);

    public override LinearOperator Projection() => IsStack
        ? new SliceBySlice(new RayTransform(Slice.Geometry, ProjectorKind.Automatic), Images, Data)
        : new VolumeTransform(Geometry);

    public override LinearOperator Fbp(Func<double, double> window) => IsStack
        ? new SliceBySlice(new FilteredBackProjection(Slice.Geometry, window, ProjectorKind.Automatic), Data, Images)
        : new Fdk(Geometry, window);

    public override LinearOperator RoughInverse(Func<double, double> window) =>
        HasFbp ? Fbp(window) : PathFilter.RoughInverse(Geometry, Sample!.device);

    /// <summary>The same within the <see cref="Field"/>, if there is one.</summary>
    public LinearOperator RoughInverseInField(Func<double, double> window) => Field is not { } field
        ? RoughInverse(window)
        : (HasFbp && !IsStack ? new Fdk(Geometry, window, field: field) : RoughInverse(window)).Then(field);

    /// <summary>Steep rays see beyond the cylinder that level ones are confined to.</summary>
    public DiskMask? Field => Geometry.Orbit.IsLevel ? new(Geometry.Volume, Slice.Geometry.FieldOfView) : null;

    public override Tensor WithinField(Tensor images) =>
        (this with { Geometry = Geometry.Part(new(0, (int)images.size(0))) }).Field?.Apply(images) ?? images;

    public override string? Refusal(ModelCard card) => card is { Architecture.IsScaleFree: true, Setup: null }
        ? null
        : "Only a multiscale model with no fixed setup can reconstruct a volume.";

    public override InverseProblem Pose(ModelCard card) => new VolumePyramid(this, card.Architecture).Problem();

    public override SystemModel Sampled(Func<int[], Tensor> readRows) => Sample is not null ? this : this with
    {
        Sample = Tensors.Scoped(() => RowSample.InObject(Slice, readRows(RowSample.Rows(Geometry.DetectorRows)))),
    };

    /// <summary>The methods take a volume's counts as line integrals.</summary>
    public override SystemModel AsSolved() => this with { Slice = Slice with { Counts = null } };

    public override ITruncationCorrection CorrectTruncation(Tensor lineIntegrals) =>
        new EdgeExtrapolation(Slice.Geometry, lineIntegrals);

    public override SystemModel WithDetector(Detector detector) => (VolumeSystem)base.WithDetector(detector) with
    {
        Geometry = Geometry.WithDetector(Geometry.Detector with
        {
            Columns = detector.Count,
            OriginColumn = Geometry.Detector.OriginColumn + (detector.Center - Slice.Geometry.Detector.Center),
        }),
    };

    public override SystemModel WithGrid(ImageGrid grid) =>
        (VolumeSystem)base.WithGrid(grid) with { Geometry = Geometry.Coarser(grid, columnBin: 1, viewsInGroup: 1) };

    public override SystemModel WithViews(int[] views) =>
        (VolumeSystem)base.WithViews(views) with { Geometry = Geometry.WithViews(views), Sample = Sample?.Pick(views, 1) };

    /// <summary>The scan of some slices alone, and the rows and views of this one that it has.</summary>
    public (VolumeSystem System, Extent Rows, Extent Views) Slab(Extent slices)
    {
        (VectorGeometry slab, Extent rows, Extent views) = Geometry.Slab(slices);
        var system =
            (VolumeSystem)base.WithViews([.. views.Indices]) with { Geometry = slab.WithDetector(slab.Detector), Sample = null };
        return (system, rows, views);
    }

    /// <summary>Each rank has an equal part of the slices to plan, so that none is idle.</summary>
    public override BlockPlan Plan(Extent slices, BlockCost cost, long bytes, int ranks)
    {
        int parts = Math.Min(ranks, slices.Count);
        int Border(int part) => slices.First + part * slices.Count / parts;
        return new(
            [.. Enumerable.Range(0, parts).SelectMany(
                part => SlabPlan.For(Geometry, bytes, cost, new(Border(part), Border(part + 1))))],
            BlocksInRound: 1,
            AreSlabs: true);
    }

    public override Block BlockOf(Extent slices, BlockCost cost) => SlabPlan.Cut(Geometry, slices, cost).Block;

    public override int SlicesOf(int rows) => Geometry.Volume.Slices;

    public override (SystemModel System, int FirstSlice) Part(Block block, BlockCost cost)
    {
        VectorGeometry slab = Geometry.Part(block.Solved, block.Rows, block.Views.Indices);
        (VectorGeometry solved, Extent own) = cost.Extends ? slab.Extended() : (slab, new(0, block.Solved.Count));
        return (this with { Geometry = solved, Wanted = own }, block.Solved.First - own.First);
    }

    public override (int Row, Tensor Predicted) ProjectOntoRow(Tensor images, int slice, int[] views)
    {
        int row = Geometry.RowSeeing(slice);
        VectorGeometry line = Geometry.Part(rows: Extent.Of(row, 1), someViews: views);
        Extent met = line.SlicesMet().Within(Geometry.Volume.Slices);
        return (row, new VolumeTransform(line.Part(met)).Apply(images.Part(met)));
    }
}
