namespace LearnedGradient;

/// <summary>
/// Training examples cut from a large slice of a photon-counting scan, at a sixteenth of the cost. A field keeps the pixel
/// size and the noise: its fewer views have more photons each, and its rays still cross the rest of the slice, whose
/// attenuation is taken as known.
/// </summary>
internal sealed class SmallFields
{
    public const int Side = 128;

    // A field cannot show how the data gradient acts over the width of a head, so whole slices are mixed in.
    public const double WholeSliceShare = 1.0 / 40;

    // Pixels over which a field fades out, since a hard edge would draw the loss to itself; and the surroundings' coarseness.
    private const int Fade = 8;
    private const int SurroundingsPixel = 8;

    private readonly Acquisition acquisition;
    private readonly InverseProblem problem;
    private readonly RayTransform projection;
    private readonly FilteredBackProjection fbp;
    private readonly RayTransform surroundings;
    private readonly ImageGrid slice;

    public SmallFields(Acquisition whole)
    {
        ScanGeometry geometry = whole.Geometry;
        slice = geometry.Image;
        var grid = new ImageGrid(Side, Side, slice.PixelSize);

        // A multiple of eight views, evenly round the circle, lets the projector use every symmetry.
        int views = Math.Max(8, geometry.Angles.Count * Side / Math.Max(slice.Rows, slice.Columns) / 8 * 8);
        double step = (geometry is FanBeam ? 360.0 : 180.0) / views;
        var angles = Angles.Even(views, step / 2, step);
        int cells = (int)Math.Ceiling(2.02 * grid.Radius / geometry.SpacingAtAxis);
        acquisition = new Acquisition(
            geometry.With(angles, new Detector(cells, geometry.Detector.Spacing), grid),
            new PhotonCounts(whole.Counts!.Photons * geometry.Angles.Count / views, whole.Counts.Attenuation));

        problem = Tomography.Problem(acquisition);
        projection = new RayTransform(acquisition.Geometry);
        fbp = new FilteredBackProjection(acquisition.Geometry);
        int side = 2 * Compute.DivideUp(Math.Max(slice.Rows, slice.Columns), SurroundingsPixel);
        surroundings = new RayTransform(new ParallelBeam(
            angles, new Detector(cells, geometry.SpacingAtAxis), new ImageGrid(side, side, slice.PixelSize * SurroundingsPixel)));
    }

    /// <summary>Fields stand for a scan that is large and has views all round, not a sparse or limited one.</summary>
    public static bool Suit(Acquisition whole) =>
        whole is { Counts: not null, Geometry: var geometry }
        && Math.Min(geometry.Image.Rows, geometry.Image.Columns) >= 2 * Side
        && geometry.Angles.Count >= Math.Max(geometry.Image.Rows, geometry.Image.Columns)
        && !new AngularCoverage(geometry).HasWedge;

    /// <summary>Turns all but a share of the training examples into fields. Validation stays on whole slices.</summary>
    public ExampleSet MixInto(ExampleSet wholeSlices, ImageSource images, double wholeShare) => wholeSlices with
    {
        Draw = random => random.Chance(wholeShare) ? wholeSlices.Draw(random) : CutAnywhere(images(slice, random), random),
    };

    /// <summary>Scans the field whose first pixel is (top, left).</summary>
    public Example Cut(Tensor image, int top, int left, Random random)
    {
        Tensor ramp = ((Side / 2.0 - (arange(Side, ScalarType.Float32) - (Side - 1) / 2.0).abs()) / Fade).clamp_max(1);
        Tensor truth = (image.narrow(0, top, Side).narrow(1, left, Side) * outer(ramp, ramp)).unsqueeze(0);

        // Shift the slice so that the field lies on the axis.
        int canvas = surroundings.Geometry.Image.Rows * SurroundingsPixel, corner = (canvas - Side) / 2;
        Tensor rest = zeros([1, canvas, canvas], ScalarType.Float32);
        rest.narrow(1, corner - top, slice.Rows).narrow(2, corner - left, slice.Columns).copy_(image);
        rest.narrow(1, corner, Side).narrow(2, corner, Side).sub_(truth);
        Tensor known = surroundings.Apply(nn.functional.avg_pool2d(rest, SurroundingsPixel, SurroundingsPixel));

        var absorption = new BeerLambert(acquisition.Counts!);
        InverseProblem embedded = problem with
        {
            Forward = projection.Then(new Offset(known)).Then(absorption),
            FirstGuess = absorption.Inverse.Then(new Offset(-known)).Then(fbp),
        };
        return new Example(embedded, Noise.Poisson(embedded.Forward.Apply(truth), random), truth);
    }

    /// <summary>Prefers fields with something in them.</summary>
    private Example CutAnywhere(Tensor image, Random random)
    {
        float sliceMean = image.mean().item<float>();
        for (int attempt = 1; ; attempt++)
        {
            (int top, int left) = (random.Next(slice.Rows - Side + 1), random.Next(slice.Columns - Side + 1));
            if (attempt == 8 || image.narrow(0, top, Side).narrow(1, left, Side).mean().item<float>() >= sliceMean / 2)
                return Cut(image, top, left, random);
        }
    }

    private sealed class Offset(Tensor offset) : Operator
    {
        public override Tensor Apply(Tensor x) => x + offset.to(x.device);

        public override Linearization Linearize(Tensor x) => new(Apply(x), direction => direction);
    }
}
