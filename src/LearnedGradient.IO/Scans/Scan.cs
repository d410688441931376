namespace LearnedGradient.IO;

/// <summary>
/// A scan that is ready to reconstruct, a slice at a time: line integrals, or photon counts if the
/// <see cref="Acquisition"/> has a dose. All that is worked out from the data comes from one slice, and holds for the rest.
/// The slices of a <see cref="Cone"/> scan are its detector rows.
///</summary>
public sealed class Scan : IDisposable
{
    private readonly StoredScan file, stored;
    private readonly ScanNotes notes;
    private readonly ISliceReader sinograms;
    private readonly Correction correction;
    private readonly CorrectedStack stack;
    private readonly DataKind kind;

    // The part of the whole stack that was chosen, the views that are kept, and how many cells and slices become one.
    private readonly Extent chosen;
    private readonly int[] views;
    private readonly (int Cells, int Slices) bin;

    // The geometry of the file: with every view, and unbinned.
    private readonly Acquisition asStored;
    private readonly ConeBeam? coneAsStored;

    private Scan(StoredScan file, ScanOptions options, ScanNotes notes, long? readingBudget)
    {
        (this.file, this.notes, Options) = (file, notes, options);
        stored = options.HorizontalAxis ? HorizontalAxis.Turn(file, options.Projections) : file;
        notes.Record("File", stored.Description);
        notes.Warnings.AddRange(stored.Warnings);
        var sources = new GeometrySources(options, stored, notes);
        bool swaps = options is { Projections: true, HorizontalAxis: false };
        ISliceReader array = swaps ? ScanFile.AsProjections(stored.Sinograms) : stored.Sinograms;
        Range read = sources.IsCone ? Range.All : options.Slices ?? Range.All;
        int[] slices = Require.Within(read, array.Shape.Slices, "slices (ScanOptions.Slices)");
        chosen = Extent.Of(slices[0], slices.Length);

        // One pass over a packed file serves both the examination and the run.
        bool fitsTilt = options.RollDegrees is { } roll ? roll.Value is null : sources.Whole is null || options.FindsCenter;
        if ((readingBudget ?? (sources.IsCone ? SliceCache.DefaultBlockBytes : null)) is { } budget)
            array.Expect(chosen, budget);
        array.Preload(
        [
            array.Shape.Slices / 2,
            .. fitsTilt ? AxisTilt.ProbesOf(array.Shape.Slices) : [],
            .. slices.Length == 1 ? slices : [],
        ]);

        (int sampleSlice, Sinogram sample) = Examined(array, slices);
        bool turn = Orientation.MustTurn(array.Shape, sample.Filled(), sources, notes);
        (sinograms, sample) = turn ? (new TransposedReader(array), sample.Transposed()) : (array, sample);
        notes.Record("Shape", DescribeShape());
        CheckBeam(sources);
        if (array is SliceReader { IsAsStored: true } && sources.Angles is null && array.Shape.Slices > sinograms.Shape.Rows)
            notes.Warn("There are more slices than views. If the stack is [view, slice, detector], add ScanOptions.Projections.");

        (kind, PhotonCounts? dose) = KindResolver.Resolve(sources, sample.Filled(), notes);
        var context = new CorrectionContext(stored, sinograms.Shape, sources, notes, kind, dose, sample)
        {
            Panel = sources.IsCone ? sinograms : null,
        };
        correction = new Correction(context, sampleSlice);
        stack = new CorrectedStack(stored, sinograms, correction);
        views = [.. Enumerable.Range(0, sample.Views).Except(context.LostViews)];

        coneAsStored = sources.IsCone ? new ConeResolver(stack, context).Resolve(views) : null;
        ScanGeometry geometry = coneAsStored?.Fan ?? TiltResolver.Resolve(
            stack, sampleSlice, GeometryResolver.Resolve(sources, sample, views, notes), fitsTilt, context);
        correction.Calibrate(geometry);
        stack.RemovesPattern = sources.IsCone && stack.Shifts is null && correction.Steps.OfType<StripeRemoval>().Any();
        GeometryWarnings.Check(geometry, sample, context);

        asStored = new Acquisition(geometry, dose);
        int factor = Require.InRange(options.Bin ?? 1, 1, sample.Cells, "binning (ScanOptions.Bin)");
        bin = (factor, Math.Min(factor, chosen.Count));
        stack.Spread *= bin.Slices;
        Acquisition = Binned(asStored with { Geometry = geometry.WithViews(views) });
        Shape = sinograms.Shape with
        {
            Slices = chosen.Count / bin.Slices,
            Rows = views.Length,
            Columns = sample.Cells / factor,
        };
        LengthUnit = sources.LengthUnit;
        if (coneAsStored is not null)
            (Cone, ConeSlices) = Binned(coneAsStored);
        else if (options.AsVolume)
            (Cone, ConeSlices) = (FarCone(), new(0, SliceCount));
    }

    /// <summary>The file or folder.</summary>
    public string Path => notes.Path;

    /// <summary>The number of slices, of those that <see cref="ScanOptions.Slices"/> chose.</summary>
    public int SliceCount => Shape.Slices;

    /// <summary>
    /// How the slices were measured. For a <see cref="Cone"/>, the fan in the plane of the source, and the dose.
    /// </summary>
    public Acquisition Acquisition { get; }

    /// <summary>
    /// The cone beam whose detector rows the slices are, or null if each is a scan of its own. It has all the rows and the whole
    /// volume: <see cref="ScanOptions.Slices"/> then chooses the part of that volume which a job reconstructs.
    /// </summary>
    public ConeBeam? Cone { get; }

    /// <summary>The unit of the geometry's lengths, if the scan's file gives them and names it.</summary>
    public string? LengthUnit { get; }

    /// <summary>What was understood, each part with where it came from.</summary>
    public IReadOnlyList<Finding> Findings => notes.Findings;

    /// <summary>What may spoil the image, each with its remedy.</summary>
    public IReadOnlyList<string> Warnings => notes.Warnings;

    /// <summary>What has been repaired in the slices read so far.</summary>
    public IReadOnlyList<Finding> Repairs => correction.Repairs(ICluster.Alone);

    /// <summary>The tilt of the axis that is undone.</summary>
    public double RollDegrees => Cone?.Detector.RollDegrees ?? stack.Tilt?.Degrees ?? 0;

    /// <summary>The shift in cells that is undone in each of the file's views, or null if none is.</summary>
    public IReadOnlyList<double>? Shifts => correction.Steps.OfType<Alignment>().FirstOrDefault()?.Shifts;

    /// <summary>The coefficient of the beam hardening that is undone.</summary>
    public double BeamHardening => correction.Steps.OfType<HardeningCorrection>().FirstOrDefault()?.Coefficient ?? 0;

    /// <summary>The chosen slices, as <c>[slice, view, detector]</c>.</summary>
    internal StackShape Shape { get; }

    /// <summary>The chosen slices of a <see cref="Cone"/>'s volume.</summary>
    internal Extent ConeSlices { get; }

    /// <summary>What a reconstruction gives, as <c>[slice, row, column]</c>.</summary>
    internal StackShape ImageShape => new(
        Cone is null ? SliceCount : ConeSlices.Count,
        Acquisition.Geometry.Image.Rows, Acquisition.Geometry.Image.Columns, Shape.IsStack);

    internal ScanOptions Options { get; }

    /// <summary>Rows of the detector are taken to be as far apart as its cells.</summary>
    internal double SliceDistance => Cone?.Volume.SliceSpacing ?? asStored.Geometry.SpacingAtAxis * bin.Slices;

    /// <summary>The memory that the rows of a tilted scan take while their neighbours need them.</summary>
    internal long TiltBytes => stack.MixesRows
        ? (stack.RowsOf(Extent.Of(chosen.First, 1)).Count + 2L * stack.Spread) * sinograms.Shape.SliceLength * sizeof(float)
        : 0;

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

        StoredScan stored = ScanFile.Open(path, options.ArrayName);
        try
        {
            return new Scan(stored, options, notes, readingBudget);
        }
        catch (Exception error)
        {
            stored.Dispose();
            if (error.GetType() == typeof(ArgumentException))
                throw new InvalidInputException(path, error.Message, "Check the options and the geometry.", error);
            throw;
        }
    }

    /// <summary>Some consecutive slices, corrected, as a float32 <c>[slice, view, detector]</c> on the CPU.</summary>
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
        if (coneAsStored is null)
            GeometryFile.Write(path, asStored, statesKind: kind != DataKind.Intensities);
        else
            GeometryFile.Write(path, coneAsStored, asStored.Counts, statesKind: kind != DataKind.Intensities);
    }

    /// <summary>Writes <see cref="Shifts"/> as text, for <see cref="ScanOptions.ShiftsPath"/>.</summary>
    /// <exception cref="InvalidInputException">
    /// There are none; or the path cannot be written, or is one of the scan's inputs.
    /// </exception>
    public void SaveShifts(string path)
    {
        OutputGuard.RequireApart(path, Inputs(Path, Options));
        IReadOnlyList<double> shifts = Shifts ?? throw notes.Error("There are no shifts to save.", "Add ScanOptions.Align.");
        AtomicFile.WriteText(path, string.Concat(shifts.Select(shift => FormattableString.Invariant($"{shift:R}\n"))));
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        correction.Dispose();
        stored.Dispose();
        if (!ReferenceEquals(file, stored))
            file.Dispose();
    }

    /// <summary>Every file that opening a scan may read.</summary>
    internal static string?[] Inputs(string path, ScanOptions? options) =>
        [path, GeometrySources.Sidecar(path), .. options?.Files ?? []];

    internal Tensor Read(int[] slices) => Tensors.Scoped(() =>
    {
        Tensor batch = empty([slices.Length, Shape.Rows, Shape.Columns], ScalarType.Float32);
        var read = new Sinogram[slices.Length];
        Compute.For(slices.Length, index => read[index] = ReadSinogram(slices[index]));
        for (int index = 0; index < slices.Length; index++)
            read[index].Values.CopyTo(batch[index].AsSpan());
        return batch;
    });

    internal Finding[] RepairsOf(ICluster cluster) => correction.Repairs(cluster);

    /// <summary>Says that the slices from one on will now be read in order, within so much memory.</summary>
    internal void Expect(int first, long budgetBytes)
    {
        Extent rows = stack.RowsOf(new Extent(Math.Min(chosen.First + first * bin.Slices, chosen.End - 1), chosen.End));
        sinograms.Expect(rows, budgetBytes);
        foreach (CorrectionStep step in correction.Steps)
            step.Expect(rows, budgetBytes / 4);
    }

    /// <summary>One of the chosen slices. Any threads may read at once.</summary>
    internal Sinogram ReadSinogram(int slice)
    {
        Sinogram? sum = null;
        for (int row = 0; row < bin.Slices; row++)
        {
            Sinogram part = stack.Read(chosen.First + slice * bin.Slices + row);
            part = views.Length < part.Views ? part.Select(views) : part;
            if (asStored.Counts is { } dose)
                Logarithm.ToCounts(part, dose);
            if (bin.Cells == 1)
                return part;

            // Counts add up, and line integrals are averaged.
            part = part.Averaged(bin.Cells);
            sum ??= new Sinogram(new float[part.Values.Length], part.Cells);
            Spans.MultiplyAdd(part.Values, asStored.Counts is null ? 1f / bin.Slices : bin.Cells, sum.Values, sum.Values);
        }

        return sum!;
    }

    /// <summary>The middle of the whole stack if it will do, so that the choice of slices does not change a slice.</summary>
    private static (int Slice, Sinogram Values) Examined(ISliceReader array, int[] slices)
    {
        (int middle, int chosen) = (array.Shape.Slices / 2, slices[slices.Length / 2]);
        try
        {
            Sinogram sample = array.ReadWithGaps(middle);
            if (middle == chosen || sample.Filled().ShowsObject())
                return (middle, sample);
        }
        catch (InvalidInputException) when (!slices.Contains(middle))
        {
            // Damage to a slice that was not asked for should not stop the others.
        }

        return (chosen, array.ReadWithGaps(chosen));
    }

    private Acquisition Binned(Acquisition full)
    {
        if (bin.Cells == 1)
            return full;

        ImageGrid fine = full.Geometry.Image;
        var grid = new ImageGrid(
            Math.Max(1, fine.Rows / bin.Cells), Math.Max(1, fine.Columns / bin.Cells), fine.PixelSize * bin.Cells);
        int slices = Math.Max(1, (coneAsStored?.Volume.Slices ?? chosen.Count) / bin.Slices);
        notes.Record("Binned", $"by {bin.Cells}, to {Wording.Count(slices, "slice")} of {grid.Rows} x {grid.Columns}");
        return new Acquisition(
            full.Geometry.With(detector: full.Geometry.Detector.Binned(bin.Cells), image: grid),
            full.Counts is { } dose ? new PhotonCounts(dose.Photons * bin.Cells * bin.Slices, dose.Attenuation) : null);
    }

    private (ConeBeam, Extent) Binned(ConeBeam full)
    {
        int[] wanted =
            Require.Within(Options.Slices ?? Range.All, full.Volume.Slices, "slices of the volume (ScanOptions.Slices)");
        (ImageGrid grid, int slices) = (Acquisition.Geometry.Image, Math.Max(1, full.Volume.Slices / bin.Cells));
        var volume = new VolumeGrid(slices, grid.Rows, grid.Columns, grid.PixelSize, full.Volume.SliceSpacing * bin.Cells);
        return (
            full.With(Acquisition.Geometry.Angles, full.Detector.Binned(bin.Slices, bin.Cells), volume),
            new Extent(wanted[0] / bin.Cells, wanted[^1] / bin.Cells + 1).Within(slices));
    }

    private ConeBeam FarCone() => Acquisition.Geometry is ParallelBeam parallel
        ? ConeParts.FromAfar(parallel, SliceCount, SliceDistance)
        : throw notes.Error(
            "ScanOptions.AsVolume applies to a parallel beam, and this is a fan.",
            "Give ScanOptions.Beam = Cone if the slices are the rows of one panel, or leave it out.");

    private void CheckBeam(GeometrySources sources)
    {
        if (Options.HorizontalAxis)
            notes.Record("Layout", "each projection transposed", "from ScanOptions.HorizontalAxis");
        if (sources.IsCone)
            return;
        if (Options.CenterRow is not null)
        {
            throw notes.Error(
                "ScanOptions.CenterRow applies to a cone beam, and this is none.",
                "Add ScanOptions.Beam = Cone, or leave it out.");
        }

        bool areProjections = Options.Projections || stored.Sinograms is not SliceReader { IsAsStored: true };
        if (areProjections && Options.Beam is null && sources.SourceToAxis is not null && sinograms.Shape.Slices > 1)
        {
            notes.Warn(
                "Each detector row is taken as a fan of its own, which for a cone beam is right in the central row alone. " +
                "Add ScanOptions.Beam = Cone for that, or ScanOptions.Beam = Fan if they are fans.");
        }
    }

    private string DescribeShape()
    {
        StackShape whole = sinograms.Shape;
        string sinogram = $"{whole.Rows} views of {whole.Columns} cells";
        return !whole.IsStack ? sinogram
            : chosen.Count == whole.Slices ? $"{chosen.Count} x {sinogram}"
            : $"slices {chosen.First} to {chosen.End - 1} of {whole.Slices}, each {sinogram}";
    }
}
