namespace LearnedGradient.IO;

/// <summary>The part of a stack that is used, and how its pixels are binned.</summary>
/// <param name="Rows">The rows that were chosen.</param>
/// <param name="Views">The views that are kept.</param>
/// <param name="CellBin">How many cells become one.</param>
/// <param name="RowBin">How many rows become one.</param>
internal sealed record Selection(Extent Rows, int[] Views, int CellBin, int RowBin)
{
    public int RowCount => Rows.Count / RowBin;

    public static Selection Of(CorrectionContext scan)
    {
        int bin = Require.InRange(scan.Options.Bin ?? 1, 1, scan.Shape.Columns, "binning (ScanOptions.Bin)");
        return new(scan.Raw.Chosen, scan.KeptViews, bin, Math.Min(bin, scan.Raw.Chosen.Count));
    }

    /// <summary>One of its rows. Counts add up, and line integrals are averaged.</summary>
    public Sinogram Read(CorrectedStack stack, int row, PhotonCounts? dose)
    {
        Sinogram? sum = null;
        foreach (int stored in Extent.Of(Rows.First + row * RowBin, RowBin).Indices)
        {
            Sinogram part = stack.Read(stored);
            part = Views.Length < part.Views ? part.Select(Views) : part;
            if (dose is not null)
                Logarithm.ToCounts(part, dose);
            if (CellBin == 1)
                return part;

            part = part.Averaged(CellBin);
            sum ??= new Sinogram(new float[part.Values.Length], part.Cells);
            Spans.MultiplyAdd(part.Values, dose is null ? 1f / RowBin : CellBin, sum.Values, sum.Values);
        }

        return sum!;
    }

    /// <summary>The geometry of its rows, and the slices of that which are wanted.</summary>
    public (GeometryContents Geometry, Extent Slices) Apply(GeometryContents file, ScanOptions options, ScanNotes notes)
    {
        ScanGeometry kept = file.Slice.Geometry.WithViews(Views);
        var grid = new ImageGrid(
            Math.Max(1, kept.Image.Rows / CellBin), Math.Max(1, kept.Image.Columns / CellBin), kept.Image.PixelSize * CellBin);
        var slice = new Acquisition(
            kept.With(detector: kept.Detector.Binned(CellBin), image: grid),
            file.Slice.Counts is { } dose ? new PhotonCounts(dose.Photons * CellBin * RowBin, dose.Attenuation) : null);
        double rowSpacing = (file.RowSpacing ?? kept.Detector.Spacing) * RowBin;
        (VectorGeometry? volume, Extent slices) = file.Volume is { } whole ? Binned(whole, grid, options)
            : (options.AsVolume && kept is ParallelBeam ? Stacked(slice.Geometry, rowSpacing) : null, new(0, RowCount));
        if (CellBin > 1)
        {
            string count = Wording.Count(volume?.Volume.Slices ?? RowCount, "slice");
            notes.Record("Binned", $"by {CellBin}, to {count} of {grid.Rows} x {grid.Columns}");
        }

        bool isSquare = rowSpacing == slice.Geometry.Detector.Spacing;
        return (new(slice, volume, file.StatesKind) { RowSpacing = isSquare ? null : rowSpacing }, slices);
    }

    private (VectorGeometry, Extent) Binned(VectorGeometry whole, ImageGrid grid, ScanOptions options)
    {
        VolumeGrid fine = whole.Volume;
        int[] wanted = Require.Within(options.Slices ?? Range.All, fine.Slices, "slices of the volume (ScanOptions.Slices)");
        var volume = new VolumeGrid(
            Math.Max(1, fine.Slices / CellBin), grid.Rows, grid.Columns, grid.PixelSize, fine.SliceSpacing * CellBin)
        {
            Offset = fine.Offset,
        };
        return (
            whole.WithViews(Views).Binned(RowBin, CellBin, volume),
            new Extent(wanted[0] / CellBin, wanted[^1] / CellBin + 1).Within(volume.Slices));
    }

    /// <summary>The slices of a parallel stack, as one volume.</summary>
    private VectorGeometry Stacked(ScanGeometry slice, double rowSpacing)
    {
        (Detector row, ImageGrid grid) = (slice.Detector, slice.Image);
        return new RotaryScan(slice, new FlatPanel(row.Count, RowCount, row.Spacing, row.Center, rowSpacing))
            .ToVectors(new VolumeGrid(RowCount, grid.Rows, grid.Columns, grid.PixelSize, rowSpacing));
    }
}
