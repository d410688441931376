namespace LearnedGradient;

/// <summary>
/// The <see cref="TomographyPyramid"/> of a volume. Each level is that of the slice's scan, with the volume's operators in the
/// place of the slice's. So the networks are told of the scan in the terms that they were trained on.
/// </summary>
internal sealed class VolumePyramid
{
    // The blur of a rolled detector changes from pixel to pixel, which the filter cannot follow. With this much more noise, it
    // lost as little as on an upright one.
    private const double ResampledRoughness = 2;

    private readonly VolumeSystem system;
    private readonly TomographyPyramid slices;
    private readonly Tensor sample;
    private readonly bool condenses;
    private readonly double noiseFactor;
    private readonly double? amplitude;
    private readonly Dictionary<int, ProblemLevel> levels = [];

    public VolumePyramid(VolumeSystem system, Architecture scheme)
    {
        Extent views = system.Geometry.Orbit.ViewsOfSlice;
        Acquisition slice = system.Slice with { Geometry = system.Slice.Geometry.WithViews(views.Indices) };
        (this.system, slices, sample) = (system, new(slice, ProjectorKind.Automatic), system.Sample!.Part(views, 1));
        noiseFactor = RowSample.NoiseFactor(slice.Measured(sample));

        // Only where the views circle about the axis are neighbouring ones alike, and the rows something like sinograms.
        condenses = scheme is AdaptiveDescent && system.HasFbp;
        if (!system.HasFbp)
            return;

        using DisposeScope scope = NewDisposeScope();
        IReadOnlyList<int> scales = scheme is AdaptiveDescent adaptive ? adaptive.Scales : ((MultiscaleDescent)scheme).Scales;
        ProblemLevel first = slices.Level(scales[0], condenses).Level;
        amplitude = Pyramids.Amplitude(first.Inverse.Apply(first.Restrict.Apply(sample)).unsqueeze(0)).ToSingle();
    }

    private bool IsCircular => system is { HasFbp: true, Geometry.Orbit: { IsLevel: true, IsHelical: false } };

    /// <summary>Whether the levels finer than one can do without their projectors, as <see cref="Shortcuts"/> has it.</summary>
    public bool CanProjectAt(int scale) => IsCircular && !system.IsStack && sample.IsPlain()
        && slices.Level(1, condenses).Level is { RoundTrip: not null } finest && Shortcuts.Suit(finest.Grid, isVolume: true)
        && finest.Grid.Min() >= scale * RoundTripFilter.MinSide;

    public InverseProblem Problem() =>
        new(system.Projection(), new L2Discrepancy(), [], Operator.From(data => Level(1).Inverse.Apply(data))) { Levels = Level };

    private ProblemLevel Level(int scale)
    {
        if (levels.TryGetValue(scale, out ProblemLevel? known))
            return known;

        (ProblemLevel slice, CoarseScan scan) = slices.Level(scale, condenses);
        VolumeSystem coarse = system with
        {
            Geometry = system.Geometry.Coarser(scan.Geometry.Image, scan.CellsInBin, scan.ViewsInGroup),
            Slice = new(scan.Geometry),
        };
        (LinearOperator forward, DiskMask? field, VolumeGrid grid) = (coarse.Projection(), coarse.Field, coarse.Geometry.Volume);
        return levels[scale] = slice with
        {
            Forward = field?.Then(forward) ?? forward,
            Inverse = coarse.RoughInverseInField(scan.Window),
            Support = field,
            Amplitude = amplitude,
            SupportedScale = amplitude is null ? null : slice.SupportedScale,
            Volume = new(sample, noiseFactor, grid.PixelSize / grid.SliceSpacing, system.Wanted ?? new(0, grid.Slices))
            {
                InverseOn = some => (coarse with { Geometry = coarse.Geometry.Part(some) }).RoughInverseInField(scan.Window),
            },
            RoundTrip = slice.RoundTrip is not { } flat || !IsCircular ? null
                : coarse.IsStack ? flat
                : new(() => InVolume(slice, coarse.Geometry, field!)),
        };
    }

    private static RoundTrip InVolume(ProblemLevel slice, VectorGeometry geometry, DiskMask field)
    {
        ResamplingBlur? blur = ResamplingBlur.Of(geometry);
        RoundTripFilter flat = blur is null
            ? slice.RoundTrip!.Value.Filter
            : new(image => slice.Inverse.Apply(blur.Apply(slice.Forward.Apply(image))), field);
        return slice.RoundTrip!.Value with
        {
            Filter = flat.InVolume(geometry, field, blur),
            Roughness = blur is null ? 1 : ResampledRoughness,
        };
    }
}
