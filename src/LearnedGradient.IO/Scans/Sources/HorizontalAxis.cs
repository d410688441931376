namespace LearnedGradient.IO;

/// <summary>Transposes each projection of a scan whose axis lies along the detector's rows.</summary>
internal static class HorizontalAxis
{
    // Projections are read once and in order, so few need to be at hand.
    private const long BytesAhead = 32 << 20;

    private static readonly AxisOrder ColumnsAsSlices = new(Slice: 2, Row: 0, Column: 1);

    /// <summary>The scan with its frames transposed. Both it and the original are to be disposed.</summary>
    /// <param name="stored">The scan.</param>
    /// <param name="areProjections">Whether its array is <c>[view, row, cell]</c>. The result's never is.</param>
    public static StoredScan Transpose(StoredScan stored, bool areProjections) => stored with
    {
        Sinograms = areProjections ? FromProjections(stored.Sinograms) : Transpose(stored.Sinograms),
        Flats = stored.Flats is null ? null : Transpose(stored.Flats),
        Darks = stored.Darks is null ? null : Transpose(stored.Darks),
    };

    /// <summary>From <c>[row, view, cell]</c> to <c>[cell, view, row]</c>.</summary>
    public static ISliceReader Transpose(ISliceReader sinograms) => FromProjections(ScanFile.AsProjections(sinograms));

    private static SliceReader FromProjections(ISliceReader projections)
    {
        projections.Expect(new Extent(0, projections.Shape.Slices), BytesAhead);
        float[] page = new float[projections.Shape.SliceLength];
        var pages = new PagedArray("The projections", projections.Shape with { IsStack = true }, "float32", view =>
        {
            projections.ReadUnchecked(view, page);
            return page;
        });
        return new SliceReader(pages, ColumnsAsSlices);
    }
}
