namespace LearnedGradient;

/// <summary>
/// Reconstructs a cone scan with a model that was trained on slices, such as the bundled <c>general</c>. It solves for all the
/// slices that the rays meet and returns those of the volume, so an object may be longer than the volume.
/// </summary>
public sealed class ConeLearnedReconstructor : IReconstructor
{
    private readonly LearnedScheme scheme;
    private readonly ConeBeam geometry, extended;
    private readonly Extent detectorRows, slices;

    /// <summary>Sets the method up.</summary>
    /// <param name="model">The model, on the device of the data. It stays the caller's to dispose.</param>
    /// <param name="geometry">Where the rays pass.</param>
    /// <exception cref="ArgumentException">The model is not multiscale, or the rays or their voxels exceed 2^30.</exception>
    public ConeLearnedReconstructor(Model model, ConeBeam geometry)
    {
        scheme = model is { Scheme: IPyramidScheme, Setup: null } ? model.Scheme : throw new ArgumentException(
            "Only a multiscale model with no fixed setup can reconstruct a cone beam. Use the bundled model general.");
        this.geometry = geometry;
        (ConeBeam needed, detectorRows) = geometry.Slab(new Extent(0, geometry.Volume.Slices));
        (extended, slices) = needed.Extended();
        ConeLimits.RequireOnePiece(extended);
    }

    /// <summary>The <see cref="ConeSample"/> of the whole scan, if this is a slab of it.</summary>
    internal Tensor? Sample { get; init; }

    /// <summary>The <see cref="Acquisition.MeasuredCells"/> of each row.</summary>
    internal Extent? MeasuredCells { get; init; }

    /// <summary>Told the share of the work that is done.</summary>
    internal Action<double>? Progress { get; init; }

    private Acquisition Fan => new(geometry.Fan) { MeasuredCells = MeasuredCells };

    /// <summary>
    /// The state, with the correction and the operators' copies; the data, the residual and the copies on their way; and the
    /// image of the vertical cuts, with a batch of them.
    /// </summary>
    internal static SlabCost Cost(Architecture architecture) =>
        new(BytesPerVoxel: (1 + architecture.Memory + 4) * sizeof(float), BytesPerRay: 6 * sizeof(float))
        {
            BytesPerOwnVoxel = 3 * sizeof(float),
            OwnMargin = SmoothingCoupling.Margin,
            FixedBytes = 128_000_000,
            Overlap = 8,
            Extends = true,
        };

    /// <summary>
    /// From float32 line integrals <c>[detector row, view, cell]</c> to a volume <c>[slice, row, column]</c>, on the same device.
    /// Dimensions before those are a batch.
    /// </summary>
    public Tensor Reconstruct(Tensor data) => Tensors.Scoped(() =>
    {
        (Space scans, Space volumes) = (Space.ProjectionsOf(geometry), Space.VolumesOf(geometry));
        long[] batch = scans.BatchOf(data);
        using IDisposable inference = no_grad();
        return stack([.. data.reshape([-1, .. scans.Shape]).unbind().Select(Solve)]).view([.. batch, .. volumes.Shape]);
    });

    private Tensor Solve(Tensor scan)
    {
        Tensor sample = Sample ?? ConeSample.Of(scan), data = scan.narrow(0, detectorRows.First, detectorRows.Count);
        double noise = ConeSample.NoiseShare(Fan.Measured(sample));
        var pyramid = new TomographyPyramid(Fan, ProjectorKind.Automatic);
        var pyramidal = (IPyramidScheme)scheme;
        ProblemLevel first = pyramid.Level(pyramidal.Scales[0], pyramidal.Condenses).Level;
        double amplitude = Pyramids.Amplitude(first.Inverse.Apply(first.Restrict.Apply(sample)).unsqueeze(0)).ToSingle();
        InverseProblem problem = Tomography.Problem(Fan, ProblemWeights.Unscaled, ProjectorKind.Direct) with { Levels = Level };
        Tensor volume = scheme.Run(problem, data, (done, _) => Progress?.Invoke(done));
        return scheme.Finish(problem, data, volume).narrow(0, slices.First, slices.Count);

        // The cone that has the level of the central fan as its own central fan.
        ProblemLevel Level(int scale)
        {
            (ProblemLevel slice, CoarseScan fan) = pyramid.Level(scale, pyramidal.Condenses);
            ConeBeam cone = extended.With(
                fan.Geometry.Angles,
                extended.Detector.Binned(rows: 1, fan.CellsInBin),
                extended.Volume.Coarser(scale, sliceScale: 1));
            var support = new DiskMask(cone.Volume.Slice, fan.Geometry.FieldOfView) { Slices = cone.Volume.Slices };
            return slice with
            {
                Forward = support.Then(new ConeTransform(cone)),
                Inverse = new Fdk(cone, fan.Window).Then(support),
                Amplitude = amplitude,
                Volume = new(sample, noise, cone.Volume.PixelSize / cone.Volume.SliceSpacing, slices),
            };
        }
    }
}
