using System.Collections.Concurrent;

namespace LearnedGradient;

/// <summary>
/// A CT problem on coarser grids, with larger pixels and binned detector cells. Trained multiscale models depend on every
/// formula here, so a change needs a new model format version.
/// </summary>
internal sealed class TomographyPyramid(Acquisition acquisition)
{
    // The sigma, in cells, of the blur that keeps the last correction from bringing noise back.
    private const double BiasWidth = 8;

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
            inverse.Then(support))
        {
            Support = support,
            Noise = Operator.From(data => NoiseEstimate.Sigma(data) * noiseGain),
            Traits = [(float)(Math.Log(1 + 1 / knee) / 3), (float)(2 - 2 * halfCircle / Math.PI)],
            Bias = SmoothBias,
        };
    }

    private static Tensor SmoothBias(Tensor residual, Tensor data)
    {
        residual = GaussianBlur.BlurRows(residual, BiasWidth);

        // Wiener's factor: the share of the residual's power that is not noise. The blur divides noise power by 2 sqrt(π) σ.
        Tensor noiseToResidual = NoiseEstimate.Sigma(data).view(-1, 1, 1)
            / residual.to(ScalarType.Float64).square().MeanEach().sqrt().clamp_min(1e-300).view(-1, 1, 1);
        return residual * (1 - noiseToResidual.square() / (2 * Math.Sqrt(Math.PI) * BiasWidth)).relu().to(data.dtype);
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
