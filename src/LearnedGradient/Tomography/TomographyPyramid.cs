using System.Collections.Concurrent;

namespace LearnedGradient;

/// <summary>
/// A CT problem on coarser grids, with larger pixels and binned detector cells. Trained multiscale models depend on every
/// formula here, so a change needs a new model format version.
/// </summary>
internal sealed class TomographyPyramid(Acquisition acquisition, ProjectorKind projector, FixedSetup? setup = null)
{
    // The sigma, in detector pixels, of the blur that keeps the last correction from bringing noise back; and on dense scans.
    private const double BiasWidth = 8, BroadWidth = 5;

    // In pixels at the rim, within a group of averaged views; and the fewest groups to keep.
    private const double MostTurn = 2;
    private const int LeastGroups = 32;

    // From 0.4 views for each pixel of the side on, the gaps between views matter less than the noise.
    private const double WellPosedKnee = 0.25;

    // From 0.8 on, FBP after projection is nearly a filter: taking it for one cost a real scan 0.1 dB at 0.9, and 0.4 dB at 0.55.
    // Views count as they were before any averaging, so that a level has a filter if a finer one has.
    private const double FilterKnee = 0.5;

    private const double FullArc = 0.9 * Math.PI;

    private readonly ConcurrentDictionary<int, ProblemLevel> levels = [];

    public ProblemLevel Level(int scale) => levels.GetOrAdd(scale, _ =>
        Build(scale, viewsInGroup: 1).Level with
        {
            Condensed = ViewsInGroup(scale) is > 1 and int views ? new(() => Build(scale, views).Level) : null,
        });

    /// <summary>A level, or its <see cref="ProblemLevel.Condensed"/> form, with the scan that it stands for.</summary>
    public (ProblemLevel Level, CoarseScan Scan) Level(int scale, bool condensed) =>
        Build(scale, condensed ? Math.Max(1, ViewsInGroup(scale)) : 1);

    /// <summary>How many consecutive views can be averaged, so that the object turns by about a pixel within a group.</summary>
    private int ViewsInGroup(int scale)
    {
        (Angles angles, ImageGrid grid) = (acquisition.Geometry.Angles, Coarsen(acquisition.Geometry.Image, scale));
        double step = angles.Zip(angles.Skip(1), (angle, next) => Math.Abs(next - angle)).DefaultIfEmpty().Max();
        double pixelsInStep = double.DegreesToRadians(step) * Math.Max(grid.Rows, grid.Columns) / 2;
        return (int)Math.Min(MostTurn / Math.Max(1e-9, pixelsInStep), angles.Count / LeastGroups);
    }

    private (ProblemLevel Level, CoarseScan Scan) Build(int scale, int viewsInGroup)
    {
        ScanGeometry full = acquisition.Geometry;
        ImageGrid grid = Coarsen(full.Image, scale);
        int bin = Math.Clamp((int)(grid.PixelSize / full.SpacingAtAxis + 0.25), 1, full.Detector.Count);
        var angles = Angles.FromDegrees(
            full.Angles.Chunk(viewsInGroup).Where(group => group.Length == viewsInGroup).Select(group => group.Average()));
        ScanGeometry geometry = full.With(angles, full.Detector.Binned(bin), grid);

        // Above the frequency 1 / (angle step x image width) neighbouring views no longer overlap in Fourier space, and a ramp
        // that went on rising would overshoot along each of them. Held level from there, FBP approximates Aᵀ (A Aᵀ)⁻¹.
        var coverage = new AngularCoverage(geometry);
        double halfCircle = Math.Min(Math.PI, coverage.Arc), angleStep = halfCircle / coverage.Directions;
        double knee = 2 * geometry.SpacingAtAxis / (angleStep * Math.Max(grid.Rows, grid.Columns) * grid.PixelSize);
        var scan = new CoarseScan(geometry, bin, viewsInGroup, frequency => Math.Min(1, knee / frequency));
        var inverse = new FilteredBackProjection(geometry, scan.Window, projector);

        var support = new DiskMask(grid, Math.Min(geometry.FieldOfView, setup?.Radius ?? double.MaxValue));
        double noiseGain = 1 / (geometry.SpacingAtAxis * Math.Sqrt(geometry.Angles.Count));
        float[] illPosedness = [(float)(Math.Log(1 + 1 / knee) / 3), (float)(2 - 2 * halfCircle / Math.PI)];
        bool isWellPosed = knee >= WellPosedKnee && halfCircle > FullArc;
        LinearOperator forward = support.Then(new RayTransform(geometry, projector)), back = inverse.Then(support);
        var level = new ProblemLevel(
            Operator.From(data => BlockMeans.Of(acquisition.LineIntegrals(data), viewsInGroup, bin)), forward, back)
        {
            Support = support,
            Noise = Operator.From(data => NoiseEstimate.Sigma(acquisition.Measured(data, bin)) * noiseGain),
            Amplitude = setup?.Attenuation,
            IllPosedness = illPosedness,
            Conditions = data => ScanConditions.Of(geometry, acquisition.Measured(data, bin), noiseGain, illPosedness),
            IsWellPosed = isWellPosed,
            SupportedScale = SupportedResolution.MaxBinning(grid) > 1
                ? data => SupportedResolution.Binning(geometry, acquisition.Measured(data, bin))
                : null,
            Enlarge = images => SupportedResolution.Enlarged(images, grid, full.Image),
            LowPass = (residual, data, takesNoise) => LowPass(residual, acquisition.Measured(data, bin), takesNoise),
            RoundTrip = halfCircle > FullArc && knee * viewsInGroup >= FilterKnee
                ? new(() => new(new(forward.Then(back).Apply, support), BroadWidth * geometry.SpacingAtAxis / grid.PixelSize))
                : null,
        };
        return (level, scan);
    }

    /// <summary>A detector row at a time, so that the copies stay small beside a volume's data.</summary>
    private static void LowPass(Tensor residual, Tensor data, bool takesNoise)
    {
        for (long row = 0; row < residual.size(0); row++)
        {
            using DisposeScope scope = NewDisposeScope();
            Tensor part = residual.narrow(0, row, 1);
            part.copy_(takesNoise ? GaussianBlur.BlurRows(part, BroadWidth) : SmoothBias(part, data.narrow(0, row, 1)));
        }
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
}
