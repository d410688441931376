namespace LearnedGradient;

/// <summary>Reconstructs with a trained model, which must be on the device of the data.</summary>
/// <param name="model">The model. It stays the caller's to dispose.</param>
/// <param name="acquisition">How the data were measured.</param>
public sealed class LearnedReconstructor(Model model, Acquisition acquisition) : IReconstructor
{
    /// <summary>The settings that all methods have in common.</summary>
    public ReconstructionSettings Settings { get; init; } = new();

    private GuardedReconstructor Guarded =>
        field ??= new(new SliceSystem(acquisition) { Settings = Settings }, AlgorithmFor(model));

    /// <inheritdoc/>
    public Tensor Reconstruct(Tensor data) => Guarded.Reconstruct(data);

    internal static Algorithm AlgorithmFor(Model model) => model.Setup is { } setup
        ? new(Flaws.All, Cost(model), system => OnSetup(model, setup, system))
        {
            ModelError = FixedSetup.ModelError,
            Linearize = setup.Linearize,
        }
        : new(Flaws.All, Cost(model), system => OnAnyScan(model, system)) { LeanerCosts = system => LeanerCosts(model, system) };

    /// <summary>
    /// For a slab: the state, with the correction and the operators' copies; the data, the residual and the copies on their way;
    /// and the image of the xz and yz planes, with a batch of them.
    /// </summary>
    private static BlockCost Cost(Model model) =>
        new(BytesPerPixel: 300,
            BytesPerVoxel: (1 + model.Card.Architecture.Memory + 4) * sizeof(float),
            BytesPerRay: 6 * sizeof(float))
        {
            BytesPerOwnVoxel = (SeesNeighbours(model) ? 1 : 3) * sizeof(float),
            OwnMargin = SmoothingCoupling.Margin,
            FixedBytes = 128_000_000,
            Overlap = 8,
            StackOverlap = SeesNeighbours(model) ? 3 : 0,
            Extends = true,
        };

    /// <summary>
    /// With the fine levels on a slab's own slices alone. The others take the usual memory on the last projected level, and one
    /// or two copies on the full grid. The data are there twice.
    /// </summary>
    private static IEnumerable<BlockCost> LeanerCosts(Model model, SystemModel system)
    {
        if (system is not VolumeSystem volume || !SeesNeighbours(model))
            return [];

        (BlockCost plain, var pyramid) = (Cost(model), new VolumePyramid(volume, model.Card.Architecture));
        return
            from scale in ((AdaptiveDescent)model.Card.Architecture).Scales.Distinct().Order().Skip(1).SkipLast(1)
            where pyramid.CanProjectAt(scale)
            let others = Math.Max(2 * sizeof(float), (plain.BytesPerVoxel + sizeof(float)) / (scale * scale))
            select plain with
            {
                BytesPerVoxel = others,
                BytesPerOwnVoxel = plain.BytesPerVoxel + sizeof(float) - others / 2,
                OwnMargin = 0,
                BytesPerRay = 2 * sizeof(float),
                ProjectedScale = scale,
            };
    }

    private static bool SeesNeighbours(Model model) =>
        model.Card is { Architecture: AdaptiveDescent { Neighbours: > 0 }, Setup: null };

    private static Solver OnSetup(Model model, FixedSetup setup, SystemModel system)
    {
        (ScanGeometry rotated, Func<Tensor, Tensor> restore) = setup.Rotate(system.Slice.Geometry);
        InverseProblem problem = model.Card.Pose(system.Slice with { Geometry = rotated }, system.Settings.Projector);
        return (data, call) => restore(model.Scheme.Run(
            problem, data, call.Observe is { } observe ? (done, iterate) => observe(done, () => restore(iterate())) : null));
    }

    private static Solver OnAnyScan(Model model, SystemModel system)
    {
        InverseProblem problem = system.Pose(model.Card);
        return (data, call) =>
        {
            if (!call.HasBothSigns || !model.Card.ExpectsPositive)
                return Solve(data, call);

            Tensor pedestal = Pedestal(system, data);
            return Solve(data + problem.Forward.Apply(pedestal), call) - pedestal;
        };

        Tensor Solve(Tensor data, SolverCall call)
        {
            InverseProblem posed =
                (SeesNeighbours(model) ? system.Neighbours?.Pose(problem, system.Slice, data) : null) ?? problem;
            posed = posed with { Delivered = call.Delivered, ProjectedScale = call.ProjectedScale };
            return model.Scheme.Run(posed, data, call.Observe, isFinal: true);
        }
    }

    /// <summary>A disc of known value under the object, which lifts all of it above zero.</summary>
    private static Tensor Pedestal(SystemModel system, Tensor data)
    {
        ScanGeometry geometry = system.Slice.Geometry;
        Tensor depth = -1.5 * CoarseImage.Of(geometry, system.Sample ?? data, side: 64).min();
        Tensor disc = new DiskMask(geometry.Image, geometry.FieldOfView - 3 * geometry.Image.PixelSize)
            .Apply(ones(geometry.Image.Rows, geometry.Image.Columns, device: data.device));
        return system.WithinField(GaussianBlur.Blur(disc * depth.relu(), 2.5).repeat(system.SlicesOf((int)data.size(0)), 1, 1));
    }
}
