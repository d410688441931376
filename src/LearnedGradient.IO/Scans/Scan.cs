namespace LearnedGradient.IO;

/// <summary>
/// A scan that is ready to reconstruct, a slice at a time: line integrals, or photon counts if the
/// <see cref="Acquisition"/> has a dose. What is worked out from the data comes from a few slices, and holds for the rest.
/// Where the scan has a <see cref="Geometry"/>, its slices are the rows of its detector.
///</summary>
public sealed class Scan : IDisposable
{
    private readonly ScanNotes notes;
    private readonly CorrectedStack stack;
    private readonly Selection selection;
    private readonly List<IDisposable> owned;

    // The geometry of the file: with every view, and unbinned.
    private readonly GeometryContents asStored;

    private readonly bool hasNeighbours;
    private readonly CorrectionContext corrected;
    private ConsistencyCheck? check;

    private Scan(CorrectionContext corrected, bool isTruncated, List<IDisposable> owned)
    {
        (this.corrected, hasNeighbours) = (corrected, NeighbourResolver.Resolve(corrected));
        (notes, Options, asStored, IsTruncated, this.owned) =
            (corrected.Notes, corrected.Options, corrected.Geometry!, isTruncated, owned);
        (stack, selection, LengthUnit) = (corrected.Corrected(), Selection.Of(corrected), corrected.Sources.LengthUnit);
        (AsRead, Slices) = selection.Apply(asStored, Options, notes);
        Shape = new(selection.RowCount, selection.Views.Length, Acquisition.Geometry.Detector.Count, corrected.Shape.IsStack);
    }

    /// <summary>The file or folder.</summary>
    public string Path => notes.Path;

    /// <summary>The number of slices, of those that <see cref="ScanOptions.Slices"/> chose.</summary>
    public int SliceCount => Shape.Slices;

    /// <summary>
    /// How the slices were measured. For a volume, it holds the dose and the 2-D scan that is most like the whole. For a circular
    /// cone beam, that is the fan beam in the plane of the source.
    /// </summary>
    public Acquisition Acquisition => AsRead.Slice;

    /// <summary>
    /// The 3-D geometry if the slices are detector rows that see one volume, or null if each is a scan of its own. It has all the
    /// rows and the whole volume; <see cref="ScanOptions.Slices"/> then chooses the part that a job reconstructs.
    /// </summary>
    public VectorGeometry? Geometry => AsRead.Volume;

    /// <summary>
    /// The <see cref="Geometry"/> if it is a circle and a flat panel, or else null. Parallel rays get a source that is far away.
    /// </summary>
    public ConeBeam? Cone => Geometry?.Rotary?.ToCone(Geometry.Volume);

    /// <summary>The unit of the geometry's lengths, if the scan's file gives them and names it.</summary>
    public string? LengthUnit { get; }

    /// <summary>What was understood, each part with where it came from.</summary>
    public IReadOnlyList<Finding> Findings => notes.Findings;

    /// <summary>What may spoil the image, each with its remedy.</summary>
    public IReadOnlyList<string> Warnings => notes.Warnings;

    /// <summary>What has been repaired in the slices read so far.</summary>
    public IReadOnlyList<Finding> Repairs => stack.Repairs(ICluster.Alone);

    /// <summary>The tilt of the rotation axis on the detector that is corrected, in degrees.</summary>
    public double RollDegrees => asStored.Volume?.Rotary?.Panel.RollDegrees ?? asStored.RollDegrees;

    /// <summary>
    /// The horizontal shift that is undone in each of the file's views, in detector pixels; or null if none is.
    /// </summary>
    public IReadOnlyList<double>? Shifts => stack.Steps.OfType<Alignment>().FirstOrDefault()?.Shifts;

    /// <summary>The vertical shift that is undone in each of the file's views, in detector rows; or null if none is.</summary>
    public IReadOnlyList<double>? RowShifts => stack.Steps.OfType<Alignment>().FirstOrDefault()?.RowShifts;

    /// <summary>The coefficient of the beam-hardening correction.</summary>
    public double BeamHardening => stack.Steps.OfType<HardeningCorrection>().FirstOrDefault()?.Coefficient ?? 0;

    /// <summary>The geometry of what <see cref="Read(int, int)"/> gives.</summary>
    internal GeometryContents AsRead { get; }

    /// <summary>The chosen rows, as <c>[slice, view, detector]</c>.</summary>
    internal StackShape Shape { get; }

    /// <summary>The slices that a reconstruction gives, among those of <see cref="System"/>.</summary>
    internal Extent Slices { get; }

    /// <summary>What a reconstruction gives, as <c>[slice, row, column]</c>.</summary>
    internal StackShape ImageShape =>
        new(Slices.Count, Acquisition.Geometry.Image.Rows, Acquisition.Geometry.Image.Columns, Shape.IsStack || Slices.Count > 1);

    internal ScanOptions Options { get; }

    /// <summary>Whether the geometry has a centre of rotation that an option can change. Vectors have none.</summary>
    internal bool HasCenter => asStored.Volume is not { Rotary: null };

    /// <summary>Whether the user has been warned that the object is wider than the detector.</summary>
    internal bool IsTruncated { get; }

    internal double SliceDistance => Geometry?.Volume.SliceSpacing
        ?? (AsRead.RowSpacing ?? Acquisition.Geometry.Detector.Spacing) / Acquisition.Geometry.Magnification;

    /// <inheritdoc cref="CorrectedStack.KeptBytes"/>
    internal long KeptBytes => stack.KeptBytes;

    /// <inheritdoc cref="CorrectedStack.StoredRows"/>
    internal ISliceReader StoredRows => stack.StoredRows;

    /// <summary>Opens a file or a folder of projections, and works out what it holds.</summary>
    /// <exception cref="InvalidInputException">A file is unusable, or the options contradict each other or the data.</exception>
    public static Scan Open(string path, ScanOptions? options = null) => Open(path, options, readingBudget: null);

    /// <summary>With a budget, all the chosen slices will be read next.</summary>
    internal static Scan Open(string path, ScanOptions? options, long? readingBudget)
    {
        options ??= new ScanOptions();
        var notes = new ScanNotes(path);
        if (options.Conflict() is var (one, other))
            throw notes.Error($"The options {one} and {other} contradict each other.", "Leave one of them out.");

        StoredScan stored = ScanFile.OpenWith(path, options);
        List<IDisposable> owned = [stored];
        try
        {
            if (options.HorizontalAxis)
                owned.Add(stored = HorizontalAxis.Transpose(stored, options.Projections));
            var raw = RawStack.Arrange(stored, options, readingBudget, notes);
            (DataKind kind, PhotonCounts? dose) = KindResolver.Resolve(raw, notes);
            CorrectionContext clean = Correction.Plan(new(raw, notes, kind, dose), Correction.BeforeGeometry, owned);
            CorrectionContext placed = Correction.Place(clean, GeometryResolver.Resolve(clean));
            CorrectionContext corrected = Correction.Plan(placed, Correction.AfterGeometry, owned);
            GeometryWarnings.Check(corrected);
            return new Scan(corrected, GeometryWarnings.CheckTruncation(corrected), owned);
        }
        catch (Exception error)
        {
            Release(owned);
            if (error.GetType() == typeof(ArgumentException))
                throw new InvalidInputException(path, error.Message, "Check the options and the geometry.", error);
            throw;
        }
    }

    /// <summary>Reads and corrects consecutive slices, as a float32 <c>[slice, view, column]</c> on the CPU.</summary>
    /// <exception cref="InvalidInputException">The file is damaged.</exception>
    public Tensor Read(int first, int count = 1)
    {
        Require.InRange(first, 0, SliceCount - 1, "first slice");
        Require.InRange(count, 1, SliceCount - first, "number of slices");
        return Read([.. Enumerable.Range(first, count)]);
    }

    /// <summary>Writes the file's geometry, with all its views and unbinned, to edit or to use for other scans.</summary>
    /// <exception cref="InvalidInputException">The path cannot be written, or is one of the scan's inputs.</exception>
    public void SaveGeometry(string path)
    {
        OutputGuard.RequireApart(path, [Path, .. Options.Files]);
        GeometryFile.Write(path, asStored);
    }

    /// <summary>
    /// Writes <see cref="Shifts"/> and <see cref="RowShifts"/> as text, for <see cref="ScanOptions.ShiftsPath"/>.
    /// </summary>
    /// <exception cref="InvalidInputException">
    /// There are none; or the path cannot be written, or is one of the scan's inputs.
    /// </exception>
    public void SaveShifts(string path)
    {
        OutputGuard.RequireApart(path, Inputs(Path, Options));
        IReadOnlyList<double> shifts = Shifts ?? throw notes.Error("There are no shifts to save.", "Add ScanOptions.Align.");
        AtomicFile.WriteText(path, ShiftList.Text(shifts, RowShifts));
    }

    /// <inheritdoc/>
    public void Dispose() => Release(owned);

    /// <summary>Every file that opening a scan may read.</summary>
    internal static string?[] Inputs(string path, ScanOptions? options) =>
        [path, GeometrySources.Sidecar(path), .. options?.Files ?? []];

    /// <summary>The scan as the methods see it.</summary>
    internal SystemModel System(ProjectorKind? projector = null)
    {
        SystemModel system = Geometry is not null
            ? new VolumeSystem(Geometry, Acquisition)
            : new SliceSystem(Acquisition)
            {
                Neighbours = hasNeighbours && SliceCount >= Neighbourhood.MinSlices ? new(SliceCount, SliceDistance) : null,
            };
        return system with { Settings = new() { Ignore = Options.Ignore ?? Flaws.None, Projector = projector ?? default } };
    }

    /// <summary>Any slices, with all their views or some. They may come from a cache.</summary>
    internal unsafe Tensor Read(int[] slices, int[]? views = null, Func<int, Sinogram>? read = null) => Tensors.Scoped(() =>
    {
        Tensor batch = empty([slices.Length, views?.Length ?? Shape.Rows, Shape.Columns], ScalarType.Float32);
        float* first = batch.Address();
        int length = (int)batch.stride(0);
        Compute.For(slices.Length, index =>
        {
            Sinogram sinogram = (read ?? ReadSinogram)(slices[index]);
            (views is null ? sinogram : sinogram.Select(views)).Values.CopyTo(
                new Span<float>(first + (nint)index * length, length));
        });
        return batch;
    });

    /// <summary>Checks the data against their geometry, the first time that it is asked.</summary>
    internal ConsistencyCheck Check(CancellationToken cancellation) => check ??= new(corrected, cancellation);

    internal Finding[] RepairsOf(ICluster cluster) => stack.Repairs(cluster);

    /// <summary>Says that the slices from one on will now be read in order, within so much memory.</summary>
    internal void Expect(int first, long budgetBytes) => stack.Expect(
        selection.Rows with { First = Math.Min(selection.Rows.First + first * selection.RowBin, selection.Rows.End - 1) },
        budgetBytes);

    /// <summary>One of the chosen slices. Any threads may read at once.</summary>
    internal Sinogram ReadSinogram(int slice) => selection.Read(stack, slice, asStored.Slice.Counts);

    /// <summary>The first of the file's detector rows that went into one of the chosen, binned rows.</summary>
    internal int StoredRow(int row) => selection.Rows.First + row * selection.RowBin;

    /// <summary>A slice of <see cref="System"/>, as <see cref="ScanOptions.Slices"/> counts it.</summary>
    internal int SliceOption(int slice) => asStored.Volume is null ? StoredRow(slice) : slice * selection.CellBin;

    private static void Release(List<IDisposable> owned) => Enumerable.Reverse(owned).ToList().ForEach(item => item.Dispose());
}
