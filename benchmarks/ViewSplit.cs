namespace LearnedGradient.Benchmarks;

/// <summary>
/// Scores an image of every 10th view of a dense scan, with no true image. The other views give two Ram-Lak FBPs, from the odd
/// and from the remaining even ones, which share no noise with each other or with the image.
/// </summary>
internal sealed class ViewSplit
{
    private const int Every = 10;

    // In pixels: the radius that is scored, and the sigma of the blur that fine detail is taken against.
    private const double Radius = 600, DetailSigma = 3;

    private readonly Tensor odd, even, inside;
    private readonly double blurredFbpError;

    /// <summary>From line integrals <c>[view, cell]</c>. It lasts as long as the caller's scope.</summary>
    public ViewSplit(ScanGeometry geometry, Tensor sinogram)
    {
        (ScanGeometry used, Data) = Views(view => view % Every == 0);
        Acquisition = new Acquisition(used);
        (odd, even) = (Fbp(Views(view => view % 2 == 1)), Fbp(Views(view => view % 2 == 0 && view % Every != 0)));
        inside = new DiskMask(geometry.Image, Radius * geometry.Image.PixelSize).Apply(ones_like(odd));
        Tensor fbp = Fbp((used, Data));
        blurredFbpError = Enumerable.Range(4, 13).Min(quarters =>
        {
            using DisposeScope scope = NewDisposeScope();
            return Error(GaussianBlur.Blur(fbp, quarters / 4.0));
        });

        (ScanGeometry, Tensor) Views(Func<int, bool> isTaken)
        {
            int[] views = [.. Enumerable.Range(0, geometry.Angles.Count).Where(isTaken)];
            return (geometry.WithViews(views), sinogram.index_select(0, tensor(views)));
        }

        static Tensor Fbp((ScanGeometry Geometry, Tensor Data) part) =>
            new FilteredBackProjection(part.Geometry, ProjectorKind.Automatic).Apply(part.Data);
    }

    /// <summary>The scan that a method is given.</summary>
    public Acquisition Acquisition { get; }

    public Tensor Data { get; }

    /// <summary>The dB by which an image's error is below that of FBP of the same views, under its best Gaussian blur.</summary>
    public double OverBlurredFbp(Tensor image) => 10 * Math.Log10(blurredFbpError / Error(image));

    /// <summary>1 if no fine detail is made up, less if some is, and more if the image is too smooth.</summary>
    public double ConfirmedDetail(Tensor image)
    {
        Tensor detail = Detail(image);
        return Dot(detail, Detail((odd + even) / 2)) / Dot(detail, detail);

        static Tensor Detail(Tensor values) => values - GaussianBlur.Blur(values, DetailSigma);
    }

    /// <summary>The noise of the two references averages out of this product, and leaves the image's squared error.</summary>
    private double Error(Tensor image) => Dot(image - odd, image - even);

    private double Dot(Tensor left, Tensor right) => (left * right * inside).@double().sum().ToDouble();
}
