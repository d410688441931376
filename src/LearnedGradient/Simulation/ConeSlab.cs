namespace LearnedGradient;

/// <summary>
/// A few slices of a cone-beam volume for training, with the detector rows that see them and the other slices that those rows
/// cross. Unlike a <see cref="SliceStack"/>, it shows a network what FDK misses away from the source's plane.
/// </summary>
internal sealed class ConeSlab
{
    // The steepest rays to a slab. Those to the rim of a lab scanner's panel rise by about as much.
    private const double MaxSlope = 0.15;

    // The detector is laid out with so many rows, of which a slab needs a few dozen.
    private const int PanelRows = 512;

    private readonly FanBeam fan;
    private readonly VolumeGrid volume;
    private readonly Extent rows, wanted;
    private readonly double rowSpacing, centerRow;

    // A simulation finer than the reconstruction has so many planes in a slice, and rays in a detector row.
    private readonly int planesInSlice, raysInRow;

    public ConeSlab(FanBeam fan, Random random)
    {
        this.fan = fan;
        var slab = new VolumeGrid(random.Next(8, 15), fan.Image.Rows, fan.Image.Columns, fan.Image.PixelSize)
        {
            Offset = (0, 0, Math.Min(MaxSlope * fan.SourceToAxis, 2 * fan.Image.InscribedRadius) * random.Uniform(-1, 1)),
        };
        rowSpacing = fan.Magnification * slab.SliceSpacing * (random.Chance(0.7) ? 1 : random.LogUniform(0.7, 1.6));
        centerRow = PanelRows / 2 + random.NextDouble();
        (VectorGeometry seen, rows, _) = Rays(fan, slab, new(0, PanelRows), 1).Slab(new(0, slab.Slices));
        (VectorGeometry extended, wanted) = seen.Extended();
        volume = extended.Volume;
        (planesInSlice, raysInRow) = random.Chance(0.4) ? (1, 1) : (2, random.Chance(0.6) ? 2 : 1);
    }

    /// <summary>A simulated scan of an object, as an example that is judged on the slab's own slices.</summary>
    public Example Draw(ModelCard card, VolumeSource objects, bool isPatch, Random random)
    {
        var planes = new SliceStack(planesInSlice * volume.Slices, 1.0 / planesInSlice, Mixing: 0);
        SimulatedScan scan = new RealisticScan(fan, Object, random) { Stack = planes, IsPatch = isPatch, Rays = Project }.Draw();

        // Two bands of rows are sample enough for so few, and each row's conditions cost as much as a slice's.
        var system = new VolumeSystem(Rays(fan, volume, rows, 1), scan.Acquisition)
        {
            Wanted = wanted,
            Sample = RowSample.InObject(scan.Acquisition, scan.Data.Pick(RowSample.Rows(rows.Count, bands: 2), 0)),
        };
        Tensor truth = scan.Truth.unflatten(0, -1, planesInSlice).mean([1]).Part(wanted);
        return new Example(system.Pose(card), scan.Data, truth) { Judged = wanted };

        // Flat faces across the axis are what a cone sees worst, so many objects end within the slab.
        Tensor Object(ImageGrid grid, Random choices)
        {
            Tensor body = objects(grid, planes.Slices, planes.Thickness * volume.PixelSize / grid.PixelSize, choices);
            int face = choices.Next(planesInSlice * (wanted.First + 3), planesInSlice * (wanted.End - 3));
            Extent beyond = volume.Offset.Z > 0 == choices.Chance(0.8) ? new(face, planes.Slices) : new(0, face);
            Tensor cut = body.clone();
            cut.Part(beyond).zero_();
            Tensor judged = cut.Part(new(planesInSlice * wanted.First, planesInSlice * wanted.End));
            return choices.Chance(0.25) && judged.any().item<bool>() ? cut : body;
        }
    }

    private Tensor Project(ScanGeometry scan, Tensor planes)
    {
        var grid = new VolumeGrid(
            (int)planes.size(0), scan.Image.Rows, scan.Image.Columns, scan.Image.PixelSize, volume.SliceSpacing / planesInSlice)
        {
            Offset = volume.Offset,
        };
        Tensor rays = new VolumeTransform(Rays((FanBeam)scan, grid, rows, raysInRow)).Apply(planes);
        return rays.unflatten(0, -1, raysInRow).mean([1]);
    }

    /// <summary>A fan's views and columns on some rows of the panel, each of them cut into so many.</summary>
    private VectorGeometry Rays(FanBeam scan, VolumeGrid grid, Extent some, int split)
    {
        var panel = new FlatPanel(
            scan.Detector.Count, split * some.Count, scan.Detector.Spacing, scan.Detector.Center, rowSpacing / split,
            split * (centerRow - some.First) + (split - 1) / 2.0);
        return VectorGeometry.Circular(new ConeBeam(scan.Angles, panel, scan.SourceToAxis, scan.SourceToDetector, grid));
    }
}
