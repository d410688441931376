namespace LearnedGradient.IO;

/// <summary>What a step may look at to decide whether it is needed, and how.</summary>
/// <param name="Stored">The file.</param>
/// <param name="Shape">The whole stack, as <c>[slice, view, detector]</c>.</param>
/// <param name="Sources">The options, and what the files state.</param>
/// <param name="Notes">Takes what the user should know.</param>
/// <param name="Kind">What the stored values are.</param>
/// <param name="Dose">Their dose, if they are photon counts.</param>
/// <param name="Sample">A typical slice, after the steps before this one.</param>
internal sealed record CorrectionContext(
    StoredScan Stored, StackShape Shape, GeometrySources Sources, ScanNotes Notes, DataKind Kind, PhotonCounts? Dose,
    Sinogram Sample)
{
    public ScanOptions Options => Sources.Options;

    /// <summary>The views that are to be left out. A step fills them in, so that the others may pass over them.</summary>
    public List<int> LostViews { get; } = [];

    /// <summary>The stored rows, if they are those of a cone beam's panel.</summary>
    public ISliceReader? Panel { get; init; }

    /// <summary>The geometry, for the steps that are planned once it is known.</summary>
    public ScanGeometry? Geometry { get; init; }

    /// <summary>Whether the array looks transposed, or its line integrals like intensities. Then nothing is repaired.</summary>
    public bool IsDoubted { get; } =
        Notes.DoubtsLayout || (Kind == DataKind.LineIntegrals && SinogramAppearance.AreIntensities(Sample.Filled()));
}

/// <summary>One step from stored values towards data that are ready to reconstruct: set up once, and run on each slice.</summary>
internal abstract class CorrectionStep : IDisposable
{
    /// <summary>
    /// Corrects a slice of the whole stack in place, and returns how much it repaired. Any threads may do so at once.
    /// </summary>
    public abstract int Apply(int slice, Sinogram sinogram);

    /// <summary>What to say of so many repaired values.</summary>
    public virtual string DescribeRepairs(long count) => Wording.Count(count, "value");

    /// <inheritdoc cref="ISliceReader.Expect"/>
    public virtual void Expect(Extent slices, long budgetBytes)
    {
    }

    public virtual void Dispose()
    {
    }
}
