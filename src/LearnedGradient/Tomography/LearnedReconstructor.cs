namespace LearnedGradient;

/// <summary>Reconstructs with a trained model, which must be on the device of the data.</summary>
/// <param name="model">The model. It stays the caller's to dispose.</param>
/// <param name="acquisition">How the data were measured.</param>
public sealed class LearnedReconstructor(Model model, Acquisition acquisition) : IReconstructor, IGuardedReconstructor
{
    /// <summary>What all methods can be told.</summary>
    public ReconstructionSettings Settings { get; init; } = new();

    /// <summary>Called with each iterate of the scheme, which is valid during the call alone.</summary>
    internal Action<Tensor>? Observe { get; set; }

    private Safeguards Guarded => field ??= new Safeguards(acquisition, Flaws.All & ~Settings.Ignore, Create);

    /// <inheritdoc/>
    public Tensor Reconstruct(Tensor data) => Reconstruct(data, inspect: null);

    Tensor IGuardedReconstructor.Reconstruct(Tensor data, Action<SliceOutcome>? inspect) => Reconstruct(data, inspect);

    private Tensor Reconstruct(Tensor data, Action<SliceOutcome>? inspect) => model.Setup is not { } setup
        ? Guarded.Reconstruct(data, inspect)
        : Tensors.Scoped(() => Guarded.Reconstruct(
            acquisition.FromLineIntegrals(setup.Linearize(acquisition.LineIntegrals(data))),
            outcome => inspect?.Invoke(outcome with { ModelError = FixedSetup.ModelError })));

    private Solver CreateRotated(Acquisition scan, FixedSetup setup)
    {
        (ScanGeometry turned, Func<Tensor, Tensor> restore) = setup.Rotate(scan.Geometry);
        InverseProblem problem = model.Card.Pose(scan with { Geometry = turned }, Settings.Projector);
        return (data, _) =>
            restore(model.Scheme.Solve(problem, data, Observe is { } observe ? image => observe(restore(image)) : null));
    }

    private Solver Create(Acquisition scan)
    {
        if (model.Setup is { } setup)
            return CreateRotated(scan, setup);

        InverseProblem problem = model.Card.Pose(scan, Settings.Projector);

        return (data, signed) => signed && model.Card.ExpectsPositive ? OnPedestal(data) : Solve(data);

        Tensor Solve(Tensor data) => model.Scheme.Finish(problem, data, model.Scheme.Solve(problem, data, Observe));

        // A disc of known value under the object lifts all of it above zero.
        Tensor OnPedestal(Tensor data)
        {
            ScanGeometry geometry = scan.Geometry;
            Tensor depth = -1.5 * CoarseImage.Of(geometry, data, side: 64).min();
            Tensor pedestal = new DiskMask(geometry.Image, geometry.FieldOfView - 3 * geometry.Image.PixelSize)
                .Apply(ones([1, .. problem.Forward.Domain.Shape], device: data.device));
            pedestal = GaussianBlur.Blur(pedestal * depth.relu(), 2.5);
            pedestal = problem.Levels!(1).Support!.Apply(pedestal);
            return Solve(data + problem.Forward.Apply(pedestal)) - pedestal;
        }
    }
}
