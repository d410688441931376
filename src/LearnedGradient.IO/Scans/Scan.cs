namespace LearnedGradient.IO;

/// <summary>
/// A scan that is ready to reconstruct, a slice at a time: line integrals, or untouched photon counts if the
/// <see cref="Acquisition"/> has a dose. All that is worked out from the data comes from one slice, and holds for the rest.
/// </summary>
public sealed class Scan : IDisposable
{
    private readonly StoredScan stored;
    private readonly ScanNotes notes;
    private readonly ISliceReader sinograms;
    private readonly int[] slices;
    private readonly Correction correction;
    private readonly DataKind kind;

    private Scan(StoredScan stored, ScanOptions options, ScanNotes notes)
    {
        (this.stored, this.notes, Options) = (stored, notes, options);
        notes.Record("File", stored.Description);
        notes.Warnings.AddRange(stored.Warnings);

        var sources = new GeometrySources(options, stored, notes);
        ISliceReader array = options.Projections ? ScanFile.AsProjections(stored.Sinograms) : stored.Sinograms;
        slices = Require.Within(options.Slices ?? Range.All, array.Shape.Slices, "slices (ScanOptions.Slices)");
        (int sampleSlice, Sinogram sample) = Examined(array, slices);

        bool turn = Orientation.MustTurn(array.Shape, sample, sources, notes);
        (sinograms, sample) = turn ? (new TransposedReader(array), sample.Transposed()) : (array, sample);
        Shape = sinograms.Shape with { Slices = slices.Length };
        notes.Record("Shape", DescribeShape());
        if (array is SliceReader { IsAsStored: true } && sources.Angles is null && array.Shape.Slices > sinograms.Shape.Rows)
            notes.Warn("There are more slices than views. If the stack is [view, slice, detector], add ScanOptions.Projections.");

        (kind, PhotonCounts? dose) = KindResolver.Resolve(sources, sample, notes);
        correction = new Correction(new(stored, sinograms.Shape, sources, notes, kind, sample), sampleSlice);
        foreach (ref float count in dose is null ? [] : sample.Values.AsSpan())
            count = (float)Math.Log(dose!.Photons / (count + 1.0));
        Acquisition = new Acquisition(GeometryResolver.Resolve(sources, sample, notes), dose);
        LengthUnit = sources.LengthUnit;
    }

    /// <summary>The file or folder.</summary>
    public string Path => notes.Path;

    /// <summary>The number of slices, of those that <see cref="ScanOptions.Slices"/> chose.</summary>
    public int SliceCount => Shape.Slices;

    /// <summary>How the slices were measured.</summary>
    public Acquisition Acquisition { get; }

    /// <summary>The unit of the geometry's lengths, if the scan's file gives them and names it.</summary>
    public string? LengthUnit { get; }

    /// <summary>What was understood, each part with where it came from.</summary>
    public IReadOnlyList<Finding> Findings => notes.Findings;

    /// <summary>What may spoil the image, each with its remedy.</summary>
    public IReadOnlyList<string> Warnings => notes.Warnings;

    /// <summary>What has been repaired in the slices read so far.</summary>
    public IReadOnlyList<Finding> Repairs => [.. correction.Repairs];

    /// <summary>The chosen slices, as <c>[slice, view, detector]</c>.</summary>
    internal StackShape Shape { get; }

    internal ScanOptions Options { get; }

    /// <summary>Opens a file or a folder of projections, and works out what it holds. This does not load libtorch.</summary>
    /// <exception cref="InvalidInputException">A file is unusable, or the options contradict each other or the data.</exception>
    public static Scan Open(string path, ScanOptions? options = null)
    {
        options ??= new ScanOptions();
        var notes = new ScanNotes(path);
        if (options.Conflict() is var (one, other))
            throw notes.Error($"The options {one} and {other} contradict each other.", "Leave one of them out.");

        StoredScan stored = ScanFile.Open(path, options.ArrayName);
        try
        {
            return new Scan(stored, options, notes);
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
        return Tensors.Scoped(() =>
        {
            Tensor batch = empty([count, Shape.Rows, Shape.Columns], ScalarType.Float32);
            for (int index = 0; index < count; index++)
                ReadSinogram(first + index).Values.CopyTo(batch[index].AsSpan());
            return batch;
        });
    }

    /// <summary>Writes the geometry, to edit or to use for other scans.</summary>
    /// <exception cref="InvalidInputException">The path cannot be written, or is one of the scan's inputs.</exception>
    public void SaveGeometry(string path)
    {
        OutputGuard.RequireApart(path, [Path, .. Options.Files]);
        GeometryFile.Write(path, Acquisition, statesKind: kind != DataKind.Intensities);
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        correction.Dispose();
        stored.Dispose();
    }

    /// <summary>Every file that opening a scan may read.</summary>
    internal static string?[] Inputs(string path, ScanOptions? options) =>
        [path, GeometrySources.Sidecar(path), .. options?.Files ?? []];

    internal Sinogram ReadSinogram(int slice)
    {
        Sinogram sinogram = sinograms.ReadSinogram(slices[slice]);
        correction.Apply(slices[slice], sinogram);
        return sinogram;
    }

    /// <summary>The middle of the whole stack if it will do, so that the choice of slices does not change a slice.</summary>
    private static (int Slice, Sinogram Values) Examined(ISliceReader array, int[] slices)
    {
        (int middle, int chosen) = (array.Shape.Slices / 2, slices[slices.Length / 2]);
        try
        {
            Sinogram sample = array.ReadSinogram(middle);
            if (middle == chosen || sample.ShowsObject())
                return (middle, sample);
        }
        catch (InvalidInputException) when (!slices.Contains(middle))
        {
            // Damage to a slice that was not asked for should not stop the others.
        }

        return (chosen, array.ReadSinogram(chosen));
    }

    private string DescribeShape()
    {
        string sinogram = $"{Shape.Rows} views of {Shape.Columns} cells";
        return !Shape.IsStack ? sinogram
            : slices.Length == sinograms.Shape.Slices ? $"{slices.Length} x {sinogram}"
            : $"slices {slices[0]} to {slices[^1]} of {sinograms.Shape.Slices}, each {sinogram}";
    }
}
