using static LearnedGradient.ViewResampling;

namespace LearnedGradient;

/// <summary>
/// The part of an object that lies outside the detector's field. A ramp filter turns views that are cut off into a bright rim,
/// and an iterative method must put the missing matter somewhere. So the whole object is estimated on a coarse grid, from the
/// measured rays alone. Its projections complete the views, and those of its outer part are subtracted.
/// </summary>
internal sealed class ExteriorEstimate : ITruncationCorrection
{
    private const int CoarseSide = 160, MostViews = 120, Iterations = 8;

    /// <summary>The radius at which the kept part has faded out, over that of the field.</summary>
    public const double Kept = 1.15;

    // The least and the most radius that is assumed, likewise.
    private const double Narrowest = 1.25, Widest = 2.5;

    private readonly ScanGeometry geometry;
    private readonly double radius, kept;
    private readonly ImageGrid coarse;
    private readonly Detector wide;

    /// <summary>
    /// Estimates the object from line integrals <c>[1, view, detector]</c>. It lasts as long as the caller's scope.
    /// </summary>
    public ExteriorEstimate(ScanGeometry geometry, Tensor data)
    {
        double field = geometry.FieldOfView, reach = RadiusOfCylinder(geometry, data.mean([0, 1]).ToFloats());
        this.geometry = geometry;
        radius = Math.Min(Math.Clamp(1.1 * reach, Narrowest * field, Widest * field), geometry.WidestRadius);
        kept = Math.Min(Kept * geometry.FieldOfView, radius);
        coarse = new ImageGrid(CoarseSide, CoarseSide, 2 * radius / CoarseSide);
        double pitch = coarse.PixelSize / geometry.SpacingAtAxis;
        int half = (int)((geometry.CellOfRay(radius) - geometry.Detector.Center) / pitch) + 3;
        wide = new Detector(2 * half + 1, pitch * geometry.Detector.Spacing);
        Whole = Tensors.Scoped(() => Fit(data, Math.Min(reach, radius)));
    }

    /// <summary>The estimate of the whole object, as a batch of one coarse image.</summary>
    private Tensor Whole { get; }

    /// <summary>As many as make the detector wide enough for the part that is kept.</summary>
    public (int Before, int After) Added => (Before, After);

    private int Room =>
        (Math.Min(Limits.DetectorCells, Limits.SliceValues / geometry.Angles.Count) - geometry.Detector.Count) / 2;

    private int Before => Math.Clamp((int)Math.Ceiling(-geometry.CellOfRay(-kept)), 0, Room);

    private int After => Math.Clamp((int)Math.Ceiling(geometry.CellOfRay(kept)) - geometry.Detector.Count + 1, 0, Room);

    /// <summary>The fraction of the object that is left out, at places in the band that run from 0 to 1 across it.</summary>
    public static Tensor FadedOut(Tensor places) => (places.clamp(0, 1) * (Math.PI / 2)).sin().square();

    /// <summary>The data of the part that is kept, on the wider detector.</summary>
    public Tensor Complete(Tensor data) => Tensors.Scoped(() =>
    {
        Tensor cells = arange(-Before, geometry.Detector.Count + After, ScalarType.Float32, data.device);
        Tensor outer = Outer(geometry.FieldOfView, kept), model = Project(Whole, geometry.Angles, cells);

        // What the model misses at the last measured cells dies away beyond them.
        Tensor missed = data - model.narrow(-1, Before, geometry.Detector.Count);
        return model + Continued(missed, cells, 0.03 * geometry.Detector.Count) - Project(Whole * outer, geometry.Angles, cells);
    });

    /// <summary>The line integrals at other angles of all that lies outside a circle, on the real detector.</summary>
    public Tensor ProjectOutside(double circle, Angles angles) => Tensors.Scoped(() => Project(
        Whole * Outer(circle - coarse.PixelSize / 2, circle + coarse.PixelSize / 2),
        angles,
        arange(geometry.Detector.Count, ScalarType.Float32, Whole.device)));

    /// <summary>
    /// Behind a cylinder of radius R, p² falls as <c>R² - s²</c>; this fits R at the end that is covered most. The object is no
    /// smaller than its shadow on the other side, which may reach farther.
    /// </summary>
    private static double RadiusOfCylinder(ScanGeometry geometry, float[] mean)
    {
        int count = Math.Max(3, mean.Length / 8), first = Math.Abs(mean[0]) > Math.Abs(mean[^1]) ? 0 : mean.Length - count;
        (double atAxis, double slope) = Enumerable.Range(first, count)
            .Select(cell => (Math.Pow(geometry.DistanceOfRay(cell), 2), (double)mean[cell] * mean[cell])).ToArray().Line();
        double fitted = slope < 0
            ? Math.Min(Math.Sqrt(atAxis / -slope), Widest * geometry.FieldOfView)
            : 2 * geometry.FieldOfView;
        float faint = 0.1f * mean.Max(Math.Abs);
        return Enumerable.Range(0, mean.Length).Where(cell => Math.Abs(mean[cell]) > faint)
            .Select(cell => Math.Abs(geometry.DistanceOfRay(cell)) + geometry.SpacingAtAxis / 2).Append(fitted).Max();
    }

    /// <summary>Views at any cells: as they are on the detector, and beyond it falling from their end values to zero.</summary>
    private static Tensor Continued(Tensor views, Tensor cells, double fall)
    {
        long last = views.size(-1) - 1, few = Math.Max(1, last / 100);
        Tensor beyond = (cells - cells.clamp(0, last)) / fall;
        Tensor end = where(
            beyond < 0,
            views.narrow(-1, 0, few).mean([-1], true),
            views.narrow(-1, last + 1 - few, few).mean([-1], true));
        return where(beyond == 0, At(views, cells), end * exp(-beyond.square()));
    }

    private Tensor Fit(Tensor data, double reach)
    {
        long[] views = [.. Compute.Spread(MostViews, geometry.Angles.Count).Select(view => (long)view)];
        ScanGeometry few = geometry.With(Angles.FromDegrees(views.Select(view => geometry.Angles[(int)view])), wide, coarse);
        ProblemLevel level = new TomographyPyramid(new Acquisition(few), ProjectorKind.Automatic).Level(1);
        double pitch = wide.Spacing / geometry.Detector.Spacing;
        Tensor cells = (arange(wide.Count, ScalarType.Float32, data.device) - wide.Center) * pitch + geometry.Detector.Center;
        Tensor measured = data.index_select(1, tensor(views, device: data.device));

        // Smoothed to the coarse cells, with the ends held level so that the blur does not pull them down.
        long pad = (long)(2 * pitch) + 1;
        measured = GaussianBlur.BlurRows(nn.functional.pad(measured, [pad, pad], PaddingModes.Replicate), 0.4 * pitch)
            .narrow(-1, pad, geometry.Detector.Count);

        // To start with, each view goes on as the cylinder does.
        int last = geometry.Detector.Count - 1;
        Tensor Chord(Tensor at) => tensor([.. at.ToFloats().Select(cell =>
            (float)Math.Sqrt(Math.Max(1e-9 * reach * reach, reach * reach - Math.Pow(geometry.DistanceOfRay(cell), 2))))])
            .to(data.device);
        Tensor fall = (Chord(cells) / Chord(cells.clamp(0, last))).clamp_max(1);
        Tensor margin = exp(-((cells - cells.clamp(0, last)) / (3 * pitch)).square());
        Tensor image = level.Inverse.Apply(At(measured, cells) * where(fall < 0.999, fall, margin));

        // Then only the measured rays count. Matter of the other sign would let the estimate wander.
        double sign = measured.sum().item<float>() < 0 ? -1 : 1;
        Tensor inside = (cells >= 0).logical_and(cells <= last), target = At(measured, cells);
        Tensor nearest = cells.clamp(cells[inside].min().item<float>(), cells[inside].max().item<float>());
        nearest = (nearest - geometry.Detector.Center) / pitch + wide.Center;
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            image = (image * sign).relu() * sign;
            Tensor residual = At(target - level.Forward.Apply(image), nearest);
            image += level.Inverse.Apply(residual * exp(-((cells - cells.clamp(0, last)) / (10 * pitch)).square()));
        }

        return GaussianBlur.Blur(image, 1);
    }

    /// <summary>Zero within one radius, rising smoothly to one at another.</summary>
    private Tensor Outer(double from, double to)
    {
        Tensor axis = (arange(CoarseSide, ScalarType.Float32, Whole.device) - (CoarseSide - 1) / 2.0) * coarse.PixelSize;
        return FadedOut((hypot(axis.view(-1, 1), axis.view(1, -1)) - from) / Math.Max(to - from, 1e-6 * radius));
    }

    private Tensor Project(Tensor image, Angles angles, Tensor cells) => At(
        GaussianBlur.BlurRows(new RayTransform(geometry.With(angles, wide, coarse)).Apply(image), 0.6),
        (cells - geometry.Detector.Center) * (geometry.Detector.Spacing / wide.Spacing) + wide.Center);
}
