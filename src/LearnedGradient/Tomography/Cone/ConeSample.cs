namespace LearnedGradient;

/// <summary>
/// The few detector rows <c>[row, view, cell]</c> from which all that holds for a whole cone scan is read, such as its noise.
/// They come in bands of three neighbours.
/// </summary>
internal static class ConeSample
{
    private const int MostBands = 10, RowsInBand = 3;

    // Bands with less than this share of the largest mass miss the object, or graze it.
    private const double LeastMass = 0.25;

    // A scintillator shares noise between rows too, which would pass for detail.
    private const double LeastNoiseShare = 0.5;

    /// <summary>The rows to look at, of a panel with so many.</summary>
    public static int[] Rows(int count) =>
    [
        .. from middle in Compute.Spread(MostBands, Math.Max(1, count - 2))
           from row in Enumerable.Range(middle, RowsInBand)
           select Math.Min(row, count - 1),
    ];

    public static Tensor Of(Tensor scan) =>
        Tensors.Scoped(() => InObject(stack([.. Rows((int)scan.size(0)).Select(row => scan[row])])));

    /// <summary>Of the <see cref="Rows"/>, those that cross the object.</summary>
    public static Tensor InObject(Tensor rows) => Tensors.Scoped(() =>
    {
        Tensor[] bands = rows.split(RowsInBand);
        float[] masses = [.. bands.Select(band => Math.Abs(band.mean().ToSingle()))];
        return cat([.. bands.Where((_, band) => !(masses[band] < LeastMass * masses.Max()))]);
    });

    /// <summary>
    /// How much of what looks like noise within one row is noise. The rest is fine detail, which neighbouring rows share.
    /// </summary>
    public static double NoiseShare(Tensor sample)
    {
        if (sample.size(1) < 3 || sample.size(2) < 6)
            return 1;

        // Second differences along the views, along pairs of cells, and across the rows; the last multiply noise by √6.
        using DisposeScope scope = NewDisposeScope();
        Tensor bands = nn.functional.avg_pool1d(sample, 2, 2).unflatten(0, -1, RowsInBand);
        Tensor bends = Bend(Bend(bands, 2), 3);
        Tensor weights = bands.select(1, 1).narrow(1, 1, bends.size(2)).narrow(2, 1, bends.size(3)).abs();
        weights /= weights.max();
        double share = Size(Bend(bends, 1).select(1, 0)) / Math.Sqrt(6) / Size(bends.select(1, 1));
        return double.IsFinite(share) ? Math.Clamp(share, LeastNoiseShare, 1) : 1;

        static Tensor Bend(Tensor values, int axis) => values.diff(1, axis).diff(1, axis);

        double Size(Tensor values) => (values.abs() * weights).mean().ToSingle();
    }
}
