namespace LearnedGradient;

/// <summary>
/// A scan that is binned until it can be solved in milliseconds: either one slice, or a volume. It is held in plain memory, so
/// that it can be checked without loading libtorch.
/// </summary>
/// <param name="Data">Line integrals, with the views of one detector row after those of another.</param>
/// <param name="Rows">The number of detector rows.</param>
/// <param name="Noise">The sigma of one value.</param>
/// <param name="Grid">The pixels of a slice, which stay the same whatever a remedy does to the rays.</param>
internal sealed record ScanSample(Sinogram Data, int Rows, double Noise, ImageGrid Grid)
{
    /// <summary>The most columns of a slice, which is then solved in about 10 ms.</summary>
    public const int SliceColumns = 100;

    /// <summary>Up to this arc, in degrees, few rays have a conjugate.</summary>
    public const double ShortArc = 200;

    // A volume takes five times as long, and only has to show what no slice does.
    private const int SliceViews = 128, VolumeSide = 40, VolumeViews = 48;

    // Finer columns than the views can resolve fit any data. With fewer columns or views there is nothing to compare.
    private const int MinColumns = 16, MinViews = 8;
    private const double ColumnsPerView = 1.5;

    // Of a helix, enough for every slice in the middle to be seen from all sides.
    private const double HelixDegrees = 540;

    // A large scan has only so many rows read for each of the sample's, as correcting a row takes most of an FBP's time.
    private const int MaxRowsInBin = 2;

    // An object that is wider than the detector gets a grid of this many fields. What lies farther out adds only a smooth slope.
    private const double TruncatedWidth = 1.6;

    // However far aside the detector is said to lie, the grid's side has no more pixels than this many for each column.
    private const double MaxSide = 2.2;

    /// <summary>The geometry, if it has the few numbers that a remedy can change. A slice has a panel of one row.</summary>
    public RotaryScan? Rotary { get; init; }

    /// <summary>The geometry, if it has none.</summary>
    public VectorGeometry? Vectors { get; init; }

    /// <summary>The scan's columns in one of the sample's.</summary>
    public int ColumnBin { get; init; }

    /// <summary>The scan's rows in one of the sample's.</summary>
    public int RowBin { get; init; } = 1;

    /// <summary>Whether parts of the object are seen from some directions only, which slows a solver down.</summary>
    public bool IsIncomplete
    {
        get => field || (Rotary is { Slice: var slice } && new AngularCoverage(slice) is { HasWedge: true, Arc: < Math.PI });
        init;
    }

    /// <summary>Whether a file lists the angles, so that they are not merely spread over an arc.</summary>
    public bool AreAnglesListed { get; init; }

    public bool IsVolume => Rows > 1;

    /// <summary>The angle that the views cover, with a step for each.</summary>
    public double ArcDegrees => Angles.Unwrapped(Rotary?.Slice.Angles ?? Vectors!.Orbit.Angles) is var turned
        ? (turned.Max() - turned.Min()) * turned.Length / (turned.Length - 1)
        : 0;

    /// <summary>Whether many rays are measured twice. Otherwise only the broadest part of an error is a contradiction.</summary>
    public bool HasConjugates => ArcDegrees > ShortArc + 1;

    public int Views => Data.Views / Rows;

    /// <summary>Null if the slice is blank or tiny.</summary>
    public static ScanSample? OfSlice(Sinogram lineIntegrals, ScanGeometry geometry)
    {
        double wanted = Math.Clamp(ColumnsPerView * lineIntegrals.Views, 2 * MinColumns, SliceColumns);
        int bin = (int)Math.Ceiling(lineIntegrals.Cells / wanted);
        if (lineIntegrals.Views < MinViews || lineIntegrals.Averaged(bin) is not { } binned || !binned.ShowsObject())
            return null;

        int[] views = [.. Compute.Spread(SliceViews, binned.Views)];
        Detector row = geometry.Detector.Binned(bin);
        ScanGeometry slice = geometry.With(detector: row).WithViews(views);
        Sinogram data = binned.Select(views);
        bool isTruncated = new ProjectionSupport(data.Values, slice).TruncatedFraction > 0;
        return new(data, 1, NoiseOf(binned), GridFor(slice, isTruncated))
        {
            Rotary = new(slice, new FlatPanel(row.Count, 1, row.Spacing, row.Center)),
            ColumnBin = bin,
            IsIncomplete = isTruncated,
        };
    }

    /// <summary>Null if the scan is blank, tiny, or has too few rows to show more than a slice does.</summary>
    /// <param name="readRow">Line integrals, which are left unchanged. Any threads may call it.</param>
    /// <param name="geometry">Their geometry.</param>
    /// <param name="kept">The views that may be used.</param>
    public static ScanSample? OfVolume(Func<int, Sinogram> readRow, VectorGeometry geometry, int[] kept)
    {
        int bin = Compute.DivideUp(geometry.DetectorColumns, VolumeSide);
        double aspect = geometry.Views[0].ColumnStep.Length / geometry.Views[0].RowStep.Length;
        int rowBin = Math.Max((int)Math.Round(bin * aspect), Compute.DivideUp(geometry.DetectorRows, VolumeSide));

        // A narrow panel keeps finer rows, unless its central slice can stand for it.
        if (geometry.Rotary is not { IsCircular: true })
            rowBin = Math.Clamp(geometry.DetectorRows / MinColumns, 1, rowBin);

        int rows = geometry.DetectorRows / rowBin;
        if (rows < MinColumns / 2 || geometry.DetectorColumns < MinColumns || kept.Length < MinViews)
            return null;

        int[] views = ViewsOf(geometry, kept);
        var data =
            new Sinogram(new float[rows * views.Length * (geometry.DetectorColumns / bin)], geometry.DetectorColumns / bin);
        double[] noises = new double[rows];
        bool[] shows = new bool[rows];
        Compute.For(rows, row =>
        {
            // Rows in pairs about the bin's middle, which keeps their mean there.
            int[] within = rowBin <= MaxRowsInBin + 1 ? [.. Enumerable.Range(0, rowBin)] : [rowBin / 4, rowBin - 1 - rowBin / 4];
            Sinogram[] parts = [.. within.Select(index => readRow(row * rowBin + index).Averaged(bin))];
            var mean = new Sinogram(new float[parts[0].Values.Length], data.Cells);
            foreach (Sinogram part in parts)
                Spans.MultiplyAdd(part.Values, 1f / parts.Length, mean.Values, mean.Values);
            mean.Select(views).Values.CopyTo(data.Values, row * views.Length * data.Cells);
            (noises[row], shows[row]) = (NoiseOf(mean), mean.ShowsObject());
        });
        if (!shows.Contains(true))
            return null;

        VectorGeometry binned = geometry.WithViews(views).Binned(rowBin, bin, geometry.Volume);
        ScanGeometry slice = binned.Orbit.SliceScan(new ImageGrid(1, 1, 1e-12));
        int length = views.Length * data.Cells;
        bool isTruncated = Compute.Spread(5, rows).Any(row =>
            shows[row] && new ProjectionSupport(data.Values.AsSpan(row * length, length), slice).TruncatedFraction > 0);
        return new(data, rows, noises.Rms(), GridFor(slice, isTruncated))
        {
            Rotary = geometry.Rotary?.WithViews(views).Binned(rowBin, bin),
            Vectors = geometry.Rotary is null ? binned : null,
            ColumnBin = bin,
            RowBin = rowBin,
            IsIncomplete = isTruncated || geometry.Rotary is null || !binned.Orbit.HasSinograms,
        };
    }

    /// <summary>The sample's column as one of the scan's.</summary>
    public double ColumnInScan(double column) => (column + 0.5) * ColumnBin - 0.5;

    /// <summary>The sample's row as one of the scan's.</summary>
    public double RowInScan(double row) => (row + 0.5) * RowBin - 0.5;

    private static ImageGrid GridFor(ScanGeometry slice, bool isTruncated)
    {
        double radius = Math.Min(slice.FieldOfView * (isTruncated ? TruncatedWidth : 1), 0.95 * slice.WidestRadius);
        int side = (int)Math.Clamp(Math.Ceiling(2 * radius / slice.SpacingAtAxis), 1, MaxSide * slice.Detector.Count);
        return new ImageGrid(side, side, 2 * radius / side);
    }

    private static int[] ViewsOf(VectorGeometry geometry, int[] kept)
    {
        if (!geometry.Orbit.IsHelical)
            return [.. Compute.Spread(VolumeViews, kept.Length).Select(index => kept[index])];

        Angles angles = geometry.Orbit.Angles;
        double[] turned = Angles.Unwrapped(angles);
        int[] middle = [.. kept.Where(view => 2 * Math.Abs(turned[view] - turned[kept[kept.Length / 2]]) <= HelixDegrees)];
        return [.. Compute.Spread(3 * VolumeViews / 2, middle.Length).Select(index => middle[index])];
    }

    /// <summary>From all the views, as neighbouring ones differ least by the object.</summary>
    private static double NoiseOf(Sinogram binned) => NoiseSpectrum.WithShared(binned.Values, binned.Cells, 1);
}
