namespace LearnedGradient.Tests;

public class FbpTests : TensorTest
{
    private static readonly ImageGrid Grid = new(56, 64, 0.5);

    public static TheoryData<bool, double[]> Scans => new()
    {
        { false, Even(90, 0, 2) },
        { false, Even(91, 0, 2) }, // The last view repeats the first.
        { false, Even(121, 30, -3) },
        { false, Even(135, 0, 2) }, // A quarter of the circle is seen twice.
        { false, [.. Even(120, 0, 0.5), .. Even(40, 60, 3)] },
        { true, Even(120, 1, 3) },
        { true, Even(121, 360, -3) },
        { true, [.. Even(120, 0, 1), .. Even(60, 120, 4)] },
        { true, Even(120, 300, 2) }, // Short scans.
        { true, Even(150, 100, -2) },
    };

    [Theory]
    [MemberData(nameof(Scans))]
    public void FBP_of_exact_integrals_gives_the_object_in_its_own_unit(bool fan, double[] degrees)
    {
        ScanGeometry geometry = fan
            ? new FanBeam(Angles.FromDegrees(degrees), new Detector(200, 0.6, 103.2), 50, 100, Grid)
            : new ParallelBeam(Angles.FromDegrees(degrees), new Detector(170, 0.3, 82.7), Grid);
        (Tensor image, Tensor sinogram) = PlainProjectors.Blob(geometry, 7, -4, 2);
        Check.Close(image, new FilteredBackProjection(geometry).Apply(sinogram), 0.01);
    }

    [Theory]
    [InlineData(false, 20.3)]
    [InlineData(false, 84)]
    [InlineData(true, 15)]
    [InlineData(true, 87.6)]
    public void A_full_circle_makes_up_for_a_detector_that_sees_half_of_the_object(bool fan, double center)
    {
        ScanGeometry geometry = fan
            ? new FanBeam(Angles.Even(360, 1, 1), new Detector(110, 0.6, center), 50, 100, Grid)
            : new ParallelBeam(Angles.Even(359, 0, 360.0 / 359), new Detector(100, 0.3, center), Grid);
        (Tensor image, Tensor sinogram) = PlainProjectors.Blob(geometry, 7, -4, 2);
        Check.Close(image, new FilteredBackProjection(geometry).Apply(sinogram), 0.01);
        Check.Adjoint(new FilteredBackProjection(geometry), sinogram.shape);
    }

    [Theory]
    [InlineData(FbpFilter.RamLak, 1, 1)]
    [InlineData(FbpFilter.RamLak, 0.4, 0)]
    [InlineData(FbpFilter.SheppLogan, 1, 0.9003)]
    [InlineData(FbpFilter.Cosine, 1, 0.7071)]
    [InlineData(FbpFilter.Hamming, 1, 0.54)]
    [InlineData(FbpFilter.Hann, 1, 0.5)]
    [InlineData(FbpFilter.Hann, 0.75, 0.25)]
    public void A_wave_at_half_the_Nyquist_frequency_is_scaled_by_the_ramp_and_the_window(
        FbpFilter filter, double cutoff, double window)
    {
        Tensor wave = PlainProjectors.Table(1, 512, (_, cell) => double.CosPi(cell / 2.0));
        Tensor filtered = new RampFilter(512, spacing: 2, RampFilter.Window(filter, cutoff)).Apply(wave);
        Assert.Equal(window / 8, filtered[0, 256].item<float>(), 3e-4);
    }

    [Theory]
    [InlineData(4, 90, false)]
    [InlineData(12, 30, false)]
    [InlineData(45, 8, false)]
    [InlineData(24, 10, true)]
    [InlineData(181, 0.5, true)]
    public void A_sparse_full_circle_is_not_a_short_scan(int views, double step, bool isShort) =>
        Assert.Equal(isShort, new AngularCoverage(SmallCounts.Geometry.With(Angles.Even(views, 17, step))).HasWedge);

    [Fact]
    public void Counts_of_zero_give_a_finite_image() =>
        Assert.True(new FbpReconstructor(SmallCounts).Reconstruct(zeros(48, 56)).isfinite().all().item<bool>());

    [ReferenceTheory]
    [InlineData(FbpFilter.RamLak, 1, 1, 17.70, 24.36)]
    [InlineData(FbpFilter.Hann, 1, 0.5, 19.76, 37.30)]
    public void PSNR_matches_the_outside_results(
        FbpFilter filter, double ellipsesCutoff, double headCutoff, double ellipses, double head)
    {
        Tensor images =
            new FbpReconstructor(PaperProblems.Ellipses, filter, ellipsesCutoff).Reconstruct(Reference("ellipses/noisy"));
        Assert.Equal(ellipses, Metrics.Psnr(images, Reference("ellipses/truth").expand_as(images)), 0.1);
        Tensor slice = new FbpReconstructor(PaperProblems.Heads, filter, headCutoff).Reconstruct(Reference("heads/counts"));
        Assert.Equal(head, Metrics.Psnr(slice, Reference("heads/truth")), 0.1);
    }

    private static double[] Even(int count, double start, double step) => [.. Angles.Even(count, start, step)];
}
