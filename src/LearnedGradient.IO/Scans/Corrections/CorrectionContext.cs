namespace LearnedGradient.IO;

/// <summary>What a step may look at to decide whether it is needed, and how.</summary>
/// <param name="Raw">The stored values.</param>
/// <param name="Notes">Takes what the user should know.</param>
/// <param name="Kind">What the stored values are.</param>
/// <param name="Dose">Their dose, if they are photon counts.</param>
internal sealed record CorrectionContext(RawStack Raw, ScanNotes Notes, DataKind Kind, PhotonCounts? Dose)
{
    /// <summary>The steps so far.</summary>
    public IReadOnlyList<CorrectionStep> Steps { get; init; } = [];

    /// <summary>A typical row, after those steps.</summary>
    public Sinogram Sample { get; init; } = Raw.Sample;

    /// <summary>The geometry, for the steps that are planned once it is known.</summary>
    public GeometryContents? Geometry { get; init; }

    /// <summary>Whether the array looks transposed, or its line integrals like intensities. Then nothing is repaired.</summary>
    public bool IsDoubted { get; } =
        Raw.MayBeTransposed || (Kind == DataKind.LineIntegrals && SinogramAppearance.AreIntensities(Raw.Sample.Filled()));

    public StoredScan Stored => Raw.Stored;

    /// <summary>The whole stack, as <c>[row, view, cell]</c>.</summary>
    public StackShape Shape => Raw.Rows.Shape;

    /// <summary>Whether the slices are the rows of projections, and were not stored as sinograms.</summary>
    public bool AreProjections => Options.Projections || Stored.Sinograms is not SliceReader { IsAsStored: true };

    public GeometrySources Sources => Raw.Sources;

    public ScanOptions Options => Sources.Options;

    /// <summary>The stored rows, if they are those of one detector that sees a volume.</summary>
    public ISliceReader? Panel => Sources.IsVolume ? Raw.Rows : null;

    /// <summary>The views that are not lost. A step fills in the others, so that later ones may pass over them.</summary>
    public int[] KeptViews =>
        [.. Enumerable.Range(0, Shape.Rows).Except(Steps.OfType<ViewDropping>().SelectMany(step => step.Lost))];

    /// <summary>The cell near which the axis falls, before the geometry is known.</summary>
    public double LikelyCenter => Sources.Center?.Value ?? (Shape.Columns - 1) / 2.0;

    /// <summary>The distance between rows over that between cells, once the geometry is known.</summary>
    public double Aspect => Geometry!.Volume?.Orbit.RowPitch / Geometry.Slice.Geometry.SpacingAtAxis
        ?? Geometry.RowSpacing / Geometry.Slice.Geometry.Detector.Spacing ?? 1;

    /// <summary>The row that the central ray meets, once the geometry is known.</summary>
    public double CentralRow => Geometry!.Volume?.Detector.OriginRow ?? (Shape.Slices - 1) / 2.0;

    /// <summary>The tilt of the axis on the detector, once the geometry is known.</summary>
    public double RollDegrees => Geometry!.Volume?.Rotary?.Panel.RollDegrees ?? Geometry.RollDegrees;

    /// <summary>The cell on which the axis falls in a stored row, once the geometry is known.</summary>
    public double AxisIn(int row) =>
        Geometry!.Slice.Geometry.Detector.Center + (row - CentralRow) * Aspect * double.TanPi(RollDegrees / 180);

    /// <summary>The rows after the steps so far, with a tally of repairs of its own.</summary>
    public CorrectedStack Corrected() => new(Raw, Steps);

    /// <summary>Reads such rows for a look at them. One that is damaged is blank, since it may not have been asked for.</summary>
    public Func<int, Sinogram> Probe()
    {
        CorrectedStack stack = Corrected();
        return row =>
        {
            try
            {
                return row == Raw.SampleRow ? Sample : stack.Read(row);
            }
            catch (InvalidInputException)
            {
                return new Sinogram(new float[Sample.Values.Length], Sample.Cells);
            }
        };
    }

    /// <summary>The geometry of the sample, for a step that reconstructs it as a slice.</summary>
    /// <exception cref="InvalidInputException">The rows are no sinograms.</exception>
    public ScanGeometry SliceFor(string option) => Raw.HasSinograms ? Geometry!.Slice.Geometry : throw Notes.Error(
        $"{option} works on one detector row, which in this scan is not the sinogram of a slice.", "Leave it out.");
}
