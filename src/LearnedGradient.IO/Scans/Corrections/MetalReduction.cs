namespace LearnedGradient.IO;

/// <summary>
/// Inpaints the trace of metal by a <see cref="MetalPrior"/>: where rays starve, or everywhere if asked. A slice has a prior of
/// its own. The rows of a volume share one, which is made from the whole scan, binned, when it is first needed.
/// </summary>
internal sealed class MetalReduction : InPlaceStep
{
    // A volume's prior has up to so many voxels across, and is made from so many views of each slice, to bound its memory.
    private const int MaxSide = 192, MaxViews = 300;

    // So many rows of a volume are searched for starved rays beforehand. Metal that slips between them is met as it is read.
    private const int Probes = 15;

    // Where a smaller fraction of a row's rays starve, their averaging is told as a repair and needs no warning.
    private const double PlainFraction = 0.02;

    private readonly CorrectionContext scan;
    private readonly Func<int, bool> isNeededIn;
    private readonly Lazy<MetalPrior?> ofVolume;

    private MetalReduction(CorrectionContext scan, Func<int, bool> isNeededIn) =>
        (this.scan, this.isNeededIn, ofVolume) = (scan, isNeededIn, new(FindInVolume));

    public override long KeptBytes => ofVolume is { IsValueCreated: true, Value: { } prior } ? prior.Bytes : 0;

    private ScanGeometry Rays => scan.Geometry!.Slice.Geometry;

    private VectorGeometry? Volume => scan.Geometry!.Volume;

    /// <summary>How many cells of a volume's detector make one of its prior's.</summary>
    private int Bin => Compute.DivideUp(Math.Max(Rays.CoveredCells, Volume!.DetectorRows), MaxSide);

    private VolumeGrid CoarseGrid => field ??= Volume!.Orbit.CoveredVolume(FieldOf(Rays, Bin));

    private VectorGeometry OnCoarseGrid => field ??= Volume!.WithVolume(CoarseGrid);

    private SliceSystem Slice => field ??= new(new Acquisition(Rays.With(image: FieldOf(Rays, 1))));

    private double? Threshold => scan.Options.Metal?.Value * (scan.Dose?.Attenuation ?? 1);

    public static CorrectionStep? Plan(CorrectionContext scan)
    {
        (Estimable? asked, StarvationFilter? filter) =
            (scan.Options.Metal, scan.Steps.OfType<StarvationFilter>().FirstOrDefault());
        if (asked?.Value is { } threshold)
            Require.Positive(threshold, "least value of metal (ScanOptions.Metal)");
        if (scan.Geometry!.Volume is { Orbit.OnAxis: null })
        {
            return asked is null ? null
                : throw scan.Notes.Error("ScanOptions.Metal needs views that circle about the axis.", "Leave it out.");
        }

        if (asked is null && filter is null)
            return null;

        bool isEverywhere = asked is not null || (scan.Panel is not null && AnyProbeStarves(scan, filter!));
        var step = new MetalReduction(scan, row => isEverywhere || filter!.Starves(row));
        if (step.isNeededIn(scan.Raw.SampleRow))
            step.Report(isAsked: asked is not null);
        return step;
    }

    public override int Apply(int row, Sinogram sinogram)
    {
        if (!isNeededIn(row))
            return 0;
        if (Volume is null)
        {
            using MetalPrior? own = FindInSlice(sinogram);
            return own?.Inpaint(sinogram, Slice.Projection().Apply) ?? 0;
        }

        // The coarse voxels are projected straight onto the real row.
        VectorGeometry line = OnCoarseGrid.Part(rows: Extent.Of(row, 1));
        Extent met = line.SlicesMet().Within(line.Volume.Slices);
        var transform = new VolumeTransform(line.Part(met));
        return ofVolume.Value?.Inpaint(sinogram, image => transform.Apply(image.Part(met))) ?? 0;
    }

    public override string DescribeRepairs(long count) =>
        $"{Wording.Count(count, "ray")} through metal, from the rays beside them";

    public override void Dispose()
    {
        if (ofVolume.IsValueCreated)
            ofVolume.Value?.Dispose();
        base.Dispose();
    }

    private static bool AnyProbeStarves(CorrectionContext scan, StarvationFilter filter)
    {
        Func<int, Sinogram> probe = (scan with { Steps = [.. scan.Steps.TakeWhile(step => step != filter), filter] }).Probe();
        return filter.Starves(scan.Raw.SampleRow)
            || Compute.Spread(Probes, scan.Shape.Slices).Any(row => probe(row) is not null && filter.Starves(row));
    }

    /// <summary>Metal outside the image that was asked for casts streaks into it too.</summary>
    private static ImageGrid FieldOf(ScanGeometry rays, int bin)
    {
        ImageGrid covered = rays.CoveredGrid();
        int side = (int)Math.Clamp(2 * rays.WidestRadius / covered.PixelSize, 1, covered.Rows);
        return new(Math.Max(1, side / bin), Math.Max(1, side / bin), covered.PixelSize * bin);
    }

    private void Report(bool isAsked)
    {
        using MetalPrior? own = Volume is null ? FindInSlice(scan.Sample) : null;
        if ((Volume is null ? own : ofVolume.Value) is { } found)
        {
            scan.Notes.Record(
                "Metal",
                $"above {found.Threshold / (scan.Dose?.Attenuation ?? 1):G3} in the image; its trace is inpainted, " +
                "and it is drawn with its shape but not its value",
                isAsked ? "from ScanOptions.Metal" : "it causes photon starvation; ScanOptions.Ignore = Starvation leaves it");
        }
        else if (isAsked)
        {
            scan.Notes.Record(
                "Metal", $"none stands out from the object{(Volume is null ? $" in slice {scan.Raw.SampleRow}" : "")}");
        }
        else if (scan.Dose is null && scan.Steps.OfType<StarvationFilter>().First().Worst > PlainFraction)
        {
            scan.Notes.Warn(
                "Photon starvation: some rays counted almost nothing, and no small piece of metal explains it. " +
                "Values along them may be too low. Scan with a higher voltage or a longer exposure.");
        }
    }

    private MetalPrior? FindInSlice(Sinogram sinogram)
    {
        using Tensor data = Tensors.From(sinogram.Values, 1, sinogram.Views, sinogram.Cells);
        return MetalPrior.Find(Slice, data, Threshold, mustStarve: scan.Options.Metal is null);
    }

    private MetalPrior? FindInVolume()
    {
        (VectorGeometry whole, int[] kept, int cellBin) = (Volume!, scan.KeptViews, Bin);
        int count = MaxViews * whole.ViewCount / whole.Orbit.ViewsOfSlice.Count;
        int rowBin = Math.Clamp(whole.DetectorRows / 2, 1, cellBin);
        int[] views = [.. Compute.Spread(count, kept.Length).Select(index => kept[index])];
        VectorGeometry geometry = whole.WithViews(views).Binned(rowBin, cellBin, CoarseGrid);
        (Func<int, Sinogram> read, int length) = (scan.Probe(), views.Length * geometry.DetectorColumns);
        float[] binned = new float[geometry.Rays];
        Compute.For(geometry.DetectorRows, row =>
        {
            Span<float> sum = binned.AsSpan(row * length, length);
            foreach (int stored in Extent.Of(row * rowBin, rowBin).Indices)
                Spans.MultiplyAdd(read(stored).Select(views).Averaged(cellBin).Values, 1f / rowBin, sum, sum);
        });
        using Tensor data = Tensors.From(binned, geometry.DetectorRows, views.Length, geometry.DetectorColumns);
        return MetalPrior.Find(new VolumeSystem(geometry), data, Threshold, mustStarve: scan.Options.Metal is null);
    }
}
