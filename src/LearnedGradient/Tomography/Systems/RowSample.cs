namespace LearnedGradient;

/// <summary>
/// The few detector rows <c>[row, view, cell]</c> from which all that holds for a whole volume is read, such as its noise.
/// They come in bands of three neighbours.
/// </summary>
internal static class RowSample
{
    public const int RowsInBand = 3;

    private const int MaxBands = 10;

    // Bands with less than this fraction of the largest mass miss the object, or graze it.
    private const double MinMass = 0.25;

    // Rays below this fraction of the largest line integral are air, and it takes this fraction of all rays to judge the air.
    private const double AirDepth = 0.1, MinAir = 0.05;

    // Edges that graze the air make white noise look this much shared. No measure is believed below the least factor.
    private const double NearlyWhite = 0.9, MinFactor = 0.5;

    /// <summary>The rows to look at, of a panel with so many.</summary>
    public static int[] Rows(int count, int bands = MaxBands) =>
    [
        .. from middle in Compute.Spread(bands, Math.Max(1, count - 2))
           from row in Enumerable.Range(middle, RowsInBand)
           select Math.Min(row, count - 1),
    ];

    /// <summary>Of the <see cref="Rows"/>, those that cross the object.</summary>
    public static Tensor InObject(Acquisition scan, Tensor rows) => Tensors.Scoped(() =>
    {
        float[] masses = scan.LineIntegrals(rows).unflatten(0, -1, RowsInBand).MeanEach().abs().ToFloats();
        int[] kept =
            [.. Enumerable.Range(0, (int)rows.size(0)).Where(row => !(masses[row / RowsInBand] < MinMass * masses.Max()))];
        return rows.Pick(kept, 0).clone();
    });

    /// <summary>
    /// The factor on the noise that one row seems to have. Fine detail, which neighbouring rows share in the object alone, lowers
    /// it. Noise that they share, as the air shows, raises it, since that does not average out between slices.
    /// </summary>
    public static double NoiseFactor(Tensor sample)
    {
        if (sample.size(1) < 3 || sample.size(2) < 6)
            return 1;

        // Second differences along the views, along pairs of cells, and across the rows; the last multiply noise by √6.
        using DisposeScope scope = NewDisposeScope();
        Tensor bands = nn.functional.avg_pool1d(sample, 2, 2).unflatten(0, -1, RowsInBand);
        Tensor bends = Bend(Bend(bands, 2), 3);
        (Tensor within, Tensor across) = (bends.select(1, 1).abs(), Bend(bends, 1).select(1, 0).abs() / Math.Sqrt(6));
        Tensor depth = nn.functional.avg_pool2d(bands.mean([1]), 3, 1).abs();
        depth /= depth.max();

        Tensor air = depth.lt(AirDepth);
        double inAir = air.@float().mean().ToSingle() < MinAir
            ? 1
            : Ratio(across.masked_select(air).median(), within.masked_select(air).median());
        double inObject = Ratio((across * depth).mean(), (within * depth).mean());
        double independence = Math.Clamp(inAir / NearlyWhite, MinFactor, 1);
        return Math.Clamp(inObject / Math.Max(inAir, 1e-3), MinFactor, 1) / independence;

        static Tensor Bend(Tensor values, int axis) => values.diff(1, axis).diff(1, axis);

        static double Ratio(Tensor part, Tensor whole) =>
            part.ToSingle() / whole.ToSingle() is var ratio && float.IsFinite(ratio) ? Math.Min(1, ratio) : 1;
    }
}
