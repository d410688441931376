namespace LearnedGradient.IO;

/// <summary>
/// A scan that is ready to reconstruct, a slice at a time: line integrals, or untouched photon counts if the
/// <see cref="Acquisition"/> has a dose. All that is worked out from the data comes from one slice, and holds for the rest.
/// </summary>
internal sealed class Scan : ISliceReader
{
    private readonly StoredScan stored;
    private readonly ScanNotes notes;
    private readonly ISliceReader sinograms;
    private readonly int[] slices;
    private readonly Correction correction;

    private Scan(StoredScan stored, ScanRequest request, ScanNotes notes)
    {
        (this.stored, this.notes) = (stored, notes);
        notes.Find("File", stored.Description);

        var sources = new GeometrySources(request, stored, notes);
        ISliceReader array = request.Projections ? ScanFile.AsProjections(stored.Sinograms) : stored.Sinograms;
        slices = Require.Within(request.Slices ?? Range.All, array.Shape.Slices, "slices (--slices)");
        (int sampleSlice, Sinogram sample) = Sample(array, slices);

        bool turn = Orientation.MustTurn(array.Shape, sample, sources, notes);
        (sinograms, sample) = turn ? (new TransposedReader(array), sample.Transposed()) : (array, sample);
        Shape = sinograms.Shape with { Slices = slices.Length };
        notes.Find("Shape", DescribeShape());
        if (array is SliceReader { IsAsStored: true } && sources.Angles is null && array.Shape.Slices > sinograms.Shape.Rows)
            notes.Warn("There are more slices than views. If the stack is [view, slice, detector], add --projections.");

        correction = new Correction(stored, sinograms.Shape, sample, sources, notes);
        correction.ToLineIntegrals(sampleSlice, sample);
        Acquisition = new Acquisition(GeometryChoice.Make(sources, sample, notes), correction.Counts);
        LengthUnit = sources.LengthUnit;
    }

    /// <summary>The chosen slices, as <c>[slice, view, detector]</c>.</summary>
    public StackShape Shape { get; }

    public Acquisition Acquisition { get; }

    /// <summary>Whether the file holds intensities, which are turned into line integrals as they are read.</summary>
    public bool IsRaw => correction.IsRaw;

    /// <summary>The unit of the geometry's lengths, if the scan's file gives them and names it.</summary>
    public string? LengthUnit { get; }

    /// <summary>What was used and where it came from. Guesses are marked "assumed".</summary>
    public IReadOnlyList<(string Topic, string Text)> Findings => notes.Findings;

    public IReadOnlyList<string> Warnings => notes.Warnings;

    /// <summary>How many of the values read so far had no logarithm, and were filled in from their neighbours.</summary>
    public long RepairedValues { get; private set; }

    /// <exception cref="InvalidInputException">A file is unusable, or the request contradicts itself or the data.</exception>
    public static Scan Open(string path, ScanRequest request)
    {
        var notes = new ScanNotes(path);
        if (request.Conflict() is var (one, other))
            throw notes.Error($"The options {one} and {other} contradict each other.", "Leave one of them out.");

        StoredScan stored = ScanFile.Open(path, request.ArrayName);
        try
        {
            return new Scan(stored, request, notes);
        }
        catch (Exception error)
        {
            stored.Dispose();
            if (error.GetType() == typeof(ArgumentException))
                throw new InvalidInputException(path, error.Message, "Check the options and the geometry.", error);
            throw;
        }
    }

    public void Read(int slice, Span<float> values)
    {
        Sinogram sinogram = sinograms.ReadSinogram(slices[slice]);
        RepairedValues += correction.Apply(slices[slice], sinogram);
        sinogram.Values.CopyTo(values);
    }

    public void Dispose()
    {
        correction.Dispose();
        stored.Dispose();
    }

    /// <summary>The middle of the whole stack if it will do, so that the choice of slices does not change a slice.</summary>
    private static (int Slice, Sinogram Values) Sample(ISliceReader array, int[] slices)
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
