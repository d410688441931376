namespace LearnedGradient.IO;

/// <summary>
/// One step from stored values towards data that are ready to reconstruct: set up once, and run for each detector row. It may
/// stand anywhere in <see cref="Correction"/>'s lists, before the logarithm or after it.
/// </summary>
internal abstract class CorrectionStep : IDisposable
{
    /// <summary>Whether it makes a row from several. Those are then kept while their neighbours need them.</summary>
    public virtual bool MixesRows => false;

    /// <summary>
    /// Whether later plans need the sample after it. Where they do not, the rows that it takes are not read for them.
    /// </summary>
    public virtual bool ChangesSample => true;

    /// <summary>The memory that it holds by itself while rows are read.</summary>
    public virtual long KeptBytes => 0;

    /// <summary>The rows that it makes one from. They may reach beyond the stack.</summary>
    public virtual Extent RowsFor(int row) => Extent.Of(row, 1);

    /// <summary>One row, and how much was repaired in it. Any threads may ask at once.</summary>
    /// <param name="row">The row of the whole stack.</param>
    /// <param name="input">
    /// Gives a row after the steps before. A step that mixes rows must leave it unchanged. Any other step gets each row afresh,
    /// and so should seldom ask for another than its own.
    /// </param>
    public abstract (Sinogram Row, int Repairs) Correct(int row, Func<int, Sinogram> input);

    /// <summary>The step that takes its place once the geometry is known, if that lets it do better.</summary>
    public virtual CorrectionStep WithGeometry(CorrectionContext scan) => this;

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

/// <summary>A step that needs no row but its own.</summary>
internal abstract class InPlaceStep : CorrectionStep
{
    public sealed override (Sinogram Row, int Repairs) Correct(int row, Func<int, Sinogram> input) =>
        input(row) is var sinogram ? (sinogram, Apply(row, sinogram)) : default;

    /// <summary>Corrects a row in place, and returns how much it repaired.</summary>
    public abstract int Apply(int slice, Sinogram sinogram);
}
