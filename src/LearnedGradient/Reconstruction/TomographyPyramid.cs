using System.Collections.Concurrent;

namespace LearnedGradient;

/// <summary>
/// A CT problem on coarser grids, with larger pixels and binned detector cells. Trained multiscale models depend on every
/// formula here, so a change needs a new model format version.
/// </summary>
internal sealed class TomographyPyramid(Acquisition acquisition)
{
    private readonly ConcurrentDictionary<int, ProblemLevel> levels = [];

    public ProblemLevel Level(int scale) => levels.GetOrAdd(scale, Build);

    private ProblemLevel Build(int scale)
    {
        ScanGeometry full = acquisition.Geometry;
        ImageGrid grid = Coarsen(full.Image, scale);
        int bin = Math.Clamp((int)(grid.PixelSize / full.SpacingAtAxis + 0.25), 1, full.Detector.Count);
        var detector = new Detector(
            full.Detector.Count / bin, full.Detector.Spacing * bin, (full.Detector.Center - (bin - 1) / 2.0) / bin);
        ScanGeometry geometry = full.With(detector: detector, image: grid);

        // Above the frequency 1 / (angle step x image width) neighbouring views no longer overlap in Fourier space, and a ramp
        // that went on rising would overshoot along each of them. Held level from there, FBP approximates Aᵀ (A Aᵀ)⁻¹.
        var coverage = new AngularCoverage(geometry);
        double halfCircle = Math.Min(Math.PI, coverage.Arc), angleStep = halfCircle / coverage.Directions;
        double knee = 2 * geometry.SpacingAtAxis / (angleStep * Math.Max(grid.Rows, grid.Columns) * grid.PixelSize);
        var inverse = new FilteredBackProjection(geometry, frequency => Math.Min(1, knee / frequency));

        var support = new DiskMask(grid, FieldOfView(geometry));
        double noiseGain = 1 / (geometry.SpacingAtAxis * Math.Sqrt(geometry.Angles.Count));
        return new ProblemLevel(
            Operator.From(data => nn.functional.avg_pool1d(acquisition.LineIntegrals(data), bin, bin)),
            support.Then(new RayTransform(geometry)),
            inverse.Then(support),
            support,
            Operator.From(data => NoiseEstimate.Sigma(data) * noiseGain),
            Traits: [(float)(Math.Log(1 + 1 / knee) / 3), (float)(2 - 2 * halfCircle / Math.PI)])
        {
            Rows = grid.Rows,
            Columns = grid.Columns,
        };
    }

    /// <summary>Pixels about <paramref name="scale"/> times as large, over the same field or just within it.</summary>
    private static ImageGrid Coarsen(ImageGrid grid, int scale)
    {
        (int rows, int columns) = (Compute.DivideUp(grid.Rows, scale), Compute.DivideUp(grid.Columns, scale));
        return new ImageGrid(rows, columns, grid.PixelSize * Math.Min((double)grid.Rows / rows, (double)grid.Columns / columns));
    }

    /// <summary>The distance from the axis of the outermost ray.</summary>
    private static double FieldOfView(ScanGeometry geometry)
    {
        Detector detector = geometry.Detector;
        double reach = Math.Max(-detector.Position(-0.5), detector.Position(detector.Count - 0.5)) / geometry.Magnification;
        return reach / double.Hypot(1, reach * geometry.Divergence);
    }
}
