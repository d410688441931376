using System.Collections.Concurrent;

namespace LearnedGradient.IO;

/// <summary>The slices of a whole stack, corrected, with its axis set upright. Any threads may read at once.</summary>
internal sealed class CorrectedStack(StoredScan file, ISliceReader sinograms, Correction correction)
{
    // The corrected rows that neighbouring slices of a tilted scan share.
    private readonly ConcurrentDictionary<int, Lazy<Sinogram>> rows = [];

    // Small enough to keep for every row.
    private readonly ConcurrentDictionary<int, float[]> meanViews = [];

    public AxisTilt? Tilt { get; set; }

    /// <summary>The moves of a cone beam's panel. Its roll is part of its geometry, so it has no <see cref="Tilt"/>.</summary>
    public PanelShifts? Shifts { get; set; }

    /// <summary>Whether to take out a cone beam's <see cref="PanelPattern"/>. A panel that moves has no need.</summary>
    public bool RemovesPattern { get; set; }

    /// <summary>How far apart the slices are that the threads read at one time.</summary>
    public int Spread { get; set; } = Compute.Threads;

    /// <summary>Whether a slice is made from several stored ones.</summary>
    public bool MixesRows => Tilt is { MixesRows: true } || Shifts is not null || RemovesPattern;

    /// <summary>The stored slices that some upright ones are made from.</summary>
    public Extent RowsOf(Extent slices)
    {
        int reach = Shifts?.Reach ?? (RemovesPattern ? PanelPattern.Reach : 0);
        return Tilt is null
            ? new Extent(slices.First - reach, slices.End + reach).Intersect(new(0, sinograms.Shape.Slices))
            : Tilt.RowsOf(slices.First, sinograms.Shape.Columns).Span(Tilt.RowsOf(slices.End - 1, sinograms.Shape.Columns));
    }

    /// <summary>
    /// A slice as it is stored, apart from its corrections. Only what is <paramref name="counted"/> shows as repairs.
    /// </summary>
    public Sinogram ReadRow(int slice, bool counted = false)
    {
        Sinogram sinogram;
        lock (file)
            sinogram = sinograms.ReadWithGaps(slice);
        correction.Apply(slice, sinogram, counted);
        return sinogram;
    }

    public Sinogram Read(int slice, bool counted = true)
    {
        if (!MixesRows)
            return Tilt?.Upright(slice, row => ReadRow(row, counted), sinograms.Shape.Columns) ?? ReadRow(slice, counted);

        Extent near = RowsOf(new Extent(slice - Spread, slice + Spread + 1));
        foreach (int row in rows.Keys.Where(row => !near.Contains(row)))
            rows.TryRemove(row, out _);
        return Shifts?.Undo(slice, Shared)
            ?? Tilt?.Upright(slice, Shared, sinograms.Shape.Columns)
            ?? WithoutPattern(slice, Shared);

        Sinogram Shared(int row) => rows.GetOrAdd(row, _ => new(() => ReadRow(row, counted))).Value;
    }

    private Sinogram WithoutPattern(int slice, Func<int, Sinogram> stored)
    {
        // As many rows on both sides, so that the median of a slope is its middle.
        int reach = Math.Min(PanelPattern.Reach, Math.Min(slice, sinograms.Shape.Slices - 1 - slice));
        float[][] means =
            [.. Enumerable.Range(slice - reach, 2 * reach + 1)
                .Select(row => meanViews.GetOrAdd(row, _ => stored(row).MeanView()))];
        float[] offsets = PanelPattern.Offsets(means[reach], means);
        Sinogram sinogram = stored(slice).Clone();
        for (int view = 0; view < sinogram.Views; view++)
            Spans.Subtract(sinogram.View(view), offsets, sinogram.View(view));
        return sinogram;
    }
}
