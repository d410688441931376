namespace LearnedGradient;

/// <summary>
/// Examples from a scan's own data: a slice is reconstructed from most of its views, and judged by how it predicts the others.
/// Views share no noise, so the image that predicts them best is the one nearest to the object.
/// </summary>
internal sealed class HeldOutViews
{
    public const int LeastViews = 10;

    // Of each validation slice, every so many views are never trained on.
    private const int MostValidationSlices = 12, ReservedStep = 8;

    // The ramp is lifted by its height at this share of Nyquist's frequency, so that a view's level and slope count too.
    private const double LeastFrequency = 0.04;

    // An example hides every so many of the other views. More would leave it unlike the whole scan, fewer would teach little.
    private const int LeastStep = 4, MostStep = 8;

    private readonly List<(Acquisition Scan, Sinogram Data)> slices = [];

    /// <param name="acquisition">How the slices were measured.</param>
    /// <param name="sinograms">Each as a batch of one.</param>
    /// <param name="guarded">The flaws that are mended first, as they are in a reconstruction.</param>
    public HeldOutViews(Acquisition acquisition, IEnumerable<Func<Tensor>> sinograms, Flaws guarded)
    {
        foreach (Func<Tensor> read in sinograms)
        {
            using DisposeScope scope = NewDisposeScope();
            Tensor measured = read();
            var guard = new Safeguard(new SliceSystem(acquisition), measured, guarded);
            (Acquisition scan, Tensor data) = (guard.Posed.Slice, guard.Complete(measured));
            slices.Add((scan with { Counts = null }, new Sinogram(scan.LineIntegrals(data).ToFloats(), (int)data.size(-1))));
        }

        // Slices that miss the object, or graze it, hold little but noise.
        double most = slices.Max(slice => Spans.SumOfMagnitudes(slice.Data.Values));
        slices.RemoveAll(slice => Spans.SumOfMagnitudes(slice.Data.Values) < 0.2 * most);
    }

    public int Count => slices.Count;

    /// <summary>Those of the largest image, which holds the whole object whatever size was asked for.</summary>
    public long MostPixels => slices.Max(slice => (long)slice.Scan.Geometry.Image.Rows * slice.Scan.Geometry.Image.Columns);

    /// <summary>
    /// The error of the prediction as a share of the views' power, both weighted as for an image's squared error.
    /// </summary>
    public static Tensor Loss(Tensor image, Example example) => example.HeldOutError!(image);

    public ExampleSet For(ModelCard card)
    {
        int[] validating = [.. Compute.Spread(MostValidationSlices, Count)];
        return new ExampleSet(Draw, Validate, validating.Length);

        Example Draw(Random random)
        {
            int slice = random.Next(Count), step = random.Next(LeastStep, MostStep + 1), phase = random.Next(step);
            int[] views = [.. AllViews(slice).Where(view => !IsReserved(slice, view))];
            step = Math.Min(step, views.Length);
            int[] hidden = [.. views.Where((_, index) => index % step == phase % step)];
            return Pose(card, slice, [.. views.Except(hidden)], hidden, RandomRotation(slices[slice].Scan.Geometry, random));
        }

        Example Validate(int index, Random random)
        {
            ILookup<bool, int> views = AllViews(validating[index]).ToLookup(view => IsReserved(validating[index], view));
            return Pose(card, validating[index], [.. views[false]], [.. views[true]], degrees: 0);
        }

        bool IsReserved(int slice, int view) =>
            Array.IndexOf(validating, slice) is >= 0 and int place && view % ReservedStep == (3 + 3 * place) % ReservedStep;
    }

    /// <summary>Turning the object makes a few slices go further. It must stay within the grid.</summary>
    private static double RandomRotation(ScanGeometry geometry, Random random) =>
        geometry.Image is var grid && grid.Rows != grid.Columns ? 180 * random.Next(2)
        : geometry.FieldOfView > 0.55 * grid.Rows * grid.PixelSize ? 90 * random.Next(4)
        : random.Uniform(0, 360);

    private IEnumerable<int> AllViews(int slice) => Enumerable.Range(0, slices[slice].Data.Views);

    private Example Pose(ModelCard card, int slice, int[] shown, int[] hidden, double degrees)
    {
        (Acquisition scan, Sinogram data) = slices[slice];
        ScanGeometry turned = scan.Geometry.With(Angles.FromDegrees(scan.Geometry.Angles.Select(angle => angle + degrees)));
        var predict = new RayTransform(turned.WithViews(hidden), ProjectorKind.Automatic);
        Tensor target = Views(hidden);
        return new Example(card.Pose(scan with { Geometry = turned.WithViews(shown) }), Views(shown))
        {
            HeldOutError = image => Power(predict.Apply(image) - target.to(image.device))
                / Power(target.to(image.device)).clamp_min(float.Epsilon),
        };

        Tensor Views(int[] views) => Tensors.From(data.Select(views).Values, 1, views.Length, data.Cells);

        // By the Fourier slice theorem, an image's power is that of its views times the frequency.
        Tensor Power(Tensor views)
        {
            views = scan.Measured(views);
            var ramp = new RampFilter((int)views.size(-1), spacing: 1, window: _ => 1);
            return (views * (ramp.Apply(views) + LeastFrequency / 2 * views)).sum();
        }
    }
}
