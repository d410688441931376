using System.Collections.Concurrent;

namespace LearnedGradient.IO;

/// <summary>The slices of a whole stack, corrected, with its axis set upright. Any threads may read at once.</summary>
internal sealed class CorrectedStack(StoredScan file, ISliceReader sinograms, Correction correction)
{
    // The corrected rows that neighbouring slices of a tilted scan share.
    private readonly ConcurrentDictionary<int, Lazy<Sinogram>> rows = [];

    public AxisTilt? Tilt { get; set; }

    /// <summary>The stored slices that some upright ones are made from.</summary>
    public Extent RowsOf(Extent slices) => Tilt is null
        ? slices
        : Tilt.RowsOf(slices.Start, sinograms.Shape.Columns).Span(Tilt.RowsOf(slices.End - 1, sinograms.Shape.Columns));

    /// <summary>A slice as it is stored, apart from its corrections. Only what is <paramref name="counted"/> shows as repairs.</summary>
    public Sinogram ReadRow(int slice, bool counted = false)
    {
        Sinogram sinogram;
        lock (file)
            sinogram = sinograms.ReadWithGaps(slice);
        correction.Apply(slice, sinogram, counted);
        return sinogram;
    }

    public Sinogram Read(int slice)
    {
        if (Tilt is not { MixesRows: true })
            return Tilt?.Upright(slice, row => ReadRow(row, counted: true), sinograms.Shape.Columns) ?? ReadRow(slice, counted: true);

        Extent near = RowsOf(Extent.Between(slice - Compute.Threads, slice + Compute.Threads + 1));
        foreach (int row in rows.Keys.Where(row => !near.Contains(row)))
            rows.TryRemove(row, out _);
        return Tilt.Upright(slice, row => rows.GetOrAdd(row, _ => new(() => ReadRow(row, counted: true))).Value, sinograms.Shape.Columns);
    }
}
