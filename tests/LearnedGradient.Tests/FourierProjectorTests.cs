using LearnedGradient.Kernels;

namespace LearnedGradient.Tests;

public class FourierProjectorTests : TensorTest
{
    private const ProjectorKind Fourier = ProjectorKind.Fourier;

    private static readonly int[] Widths = [1, 4, 8, 16];
    private static readonly ImageGrid Grid = new(113, 128, 0.25);
    private static readonly Angles Uneven = Angles.FromDegrees([.. Angles.Even(120, 0, 1), .. Angles.Even(120, -2, -2)]);

    private static readonly Dictionary<string, ScanGeometry> Scans = new()
    {
        ["parallel"] = new ParallelBeam(Angles.Even(180, 0, 1), new Detector(170, 0.25, 82.7), Grid),
        ["parallel, uneven, small cells"] = new ParallelBeam(Uneven, new Detector(400, 0.1, 190.2), Grid),
        ["parallel, large cells"] = new ParallelBeam(Angles.Even(121, 30, -3), new Detector(110, 0.35, 56), Grid),
        ["parallel, offset"] = new ParallelBeam(Angles.Even(359, 0, 360.0 / 359), new Detector(100, 0.3, 20.3), Grid),
        ["fan"] = new FanBeam(Angles.Even(240, 1, 1.5), new Detector(200, 0.5, 103.2), 50, 100, Grid),
        ["fan, uneven, wide"] = new FanBeam(Uneven, new Detector(400, 0.25, 195), 35, 75, Grid),
        ["fan, short"] = new FanBeam(Angles.Even(160, 700, -1.5), new Detector(130, 0.7, 66.1), 50, 100, Grid),
        ["fan, offset"] = new FanBeam(Angles.Even(360, 1, 1), new Detector(110, 0.6, 87.6), 50, 100, Grid),
    };

    public static TheoryData<string> Names => [.. Scans.Keys];

    [Theory]
    [InlineData(4)]
    [InlineData(36)]
    [InlineData(128)]
    [InlineData(864)]
    public unsafe void The_FFT_matches_libtorch_and_its_adjoint_inverts_it(int length)
    {
        var plan = new Fft(length, 16);
        Tensor data = Check.Normal(length, length, 2, 16), work = data.clone();
        Tensor expected = view_as_real(fft.fft_(complex(data.select(1, 0), data.select(1, 1)), dim: 0)).mT;
        Tensor order = tensor(Enumerable.Range(0, length).Select(frequency => plan.Offset(frequency) / 32L).ToArray());
        fixed (float* values = work.AsSpan())
        {
            plan.Forward<Float8>(values);
            Check.Close(expected, work.index_select(0, order), 1e-6);
            plan.Backward<Float4>(values);
            Check.Close(data * length, work, 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(Seeds), 24)]
    public void Every_vector_width_agrees_and_has_an_exact_adjoint(int seed)
    {
        ScanGeometry geometry = RandomGeometry(seed);
        Tensor images = Check.Normal(seed, 2, geometry.Image.Rows, geometry.Image.Columns);
        Tensor sinograms = Check.Normal(seed, 2, geometry.Angles.Count, geometry.Detector.Count);
        Tensor projected = stack(images.unbind().Select(new RayTransform(geometry, Fourier).Apply));
        Tensor reconstructed = stack(sinograms.unbind().Select(Fbp(geometry, Fourier).Apply));
        foreach (int width in Widths)
        {
            var transform = new RayTransform(geometry, Fourier, width);
            var fbp = new FilteredBackProjection(geometry, _ => 1, Fourier, width);
            Check.Close(projected, transform.Apply(images), 2e-5);
            Check.Close(reconstructed, fbp.Apply(sinograms), 2e-5);
            Check.Adjoint(transform, images.shape);
            Check.Adjoint(fbp, sinograms.shape);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Projections_and_FBP_match_closed_forms(string name)
    {
        ScanGeometry geometry = Scans[name];
        (Tensor blob, Tensor integrals) = PlainProjectors.Blob(geometry, 7, -4, 2);
        Check.Close(integrals, new RayTransform(geometry, Fourier).Apply(blob), 0.004);
        Check.Close(blob, Fbp(geometry, Fourier).Apply(integrals), 0.01);
        Check.Close(Chords(geometry, 13), new RayTransform(geometry, Fourier).Apply(Disk(13)), 0.01);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_disk_that_fills_the_field_comes_back_without_cupping(string name)
    {
        Tensor image = Fbp(Scans[name], Fourier).Apply(Chords(Scans[name], 13));
        foreach (Tensor ring in new[] { Disk(3), Disk(8) - Disk(6), Disk(11.5) - Disk(10) })
            Assert.Equal(1, Check.Dot(image, ring) / ring.sum().item<float>(), 0.003);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Even_white_noise_is_projected_nearly_as_the_direct_projector_does(string name)
    {
        // The corners are full too, so anything that wrapped round the detector would show.
        (RayTransform direct, RayTransform fourier) = (new(Scans[name]), new(Scans[name], Fourier));
        Tensor noise = Check.Normal(0, Grid.Rows, Grid.Columns);
        Check.Close(direct.Apply(noise), fourier.Apply(noise), Scans[name] is FanBeam ? 0.2 : 0.08);
        Check.Close(direct.Apply(ones_like(noise)), fourier.Apply(ones_like(noise)), 0.005);
        Assert.Equal(1, fourier.Norm() / direct.Norm(), 0.002);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void FBP_of_noisy_data_loses_under_a_third_of_a_decibel(string name)
    {
        Tensor data = Noise.Gaussian(Chords(Scans[name], 11), 0.01, new Random(0));
        Assert.InRange(Psnr(Fourier) - Psnr(ProjectorKind.Direct), -0.3, double.MaxValue);

        double Psnr(ProjectorKind kind) => Metrics.Psnr(Fbp(Scans[name], kind).Apply(data) * Disk(13), Disk(11));
    }

    [Theory]
    [InlineData("parallel")]
    [InlineData("fan")]
    public void FBP_after_projection_does_not_overshoot(string name)
    {
        LinearOperator both = new RayTransform(Scans[name], Fourier).Then(Fbp(Scans[name], Fourier));
        Tensor x = Check.Normal(0, Grid.Rows, Grid.Columns), inside = Disk(13);
        for (int iteration = 0; iteration < 20; iteration++)
            x = both.Apply(x / Check.Norm(x)) * inside;
        Assert.InRange(Check.Norm(x), 0.9, 1.02);
    }

    [Theory]
    [InlineData("parallel")]
    [InlineData("fan")]
    public void Results_depend_neither_on_the_threads_nor_on_earlier_calls(string name)
    {
        LinearOperator both = new RayTransform(Scans[name], Fourier).Then(Fbp(Scans[name], Fourier));
        Tensor x = Check.Normal(0, Grid.Rows, Grid.Columns), first = WithThreads(1, () => both.Apply(x));
        WithThreads(1, () => both.Apply(x * float.NaN));
        Check.Close(first, WithThreads(1, () => both.Apply(x)), 0);
        Check.Close(first, WithThreads(5, () => both.Apply(x)), 0);
    }

    [Theory]
    [InlineData(false, 128, 180, ProjectorKind.Direct)]
    [InlineData(false, 2048, 12, ProjectorKind.Direct)]
    [InlineData(false, 1024, 900, Fourier)]
    [InlineData(true, 1024, 90, ProjectorKind.Direct)]
    [InlineData(true, 2048, 1800, Fourier)]
    public void The_automatic_choice_is_Fourier_for_large_dense_scans_alone(bool fan, int side, int views, ProjectorKind expected)
    {
        ScanGeometry geometry = fan
            ? new FanBeam(Angles.Even(views, 0, 360.0 / views), new Detector(side), 2 * side, 4 * side)
            : new ParallelBeam(Angles.Even(views, 0, 180.0 / views), new Detector(side));
        Assert.Equal(expected, new RayTransform(geometry, ProjectorKind.Automatic).Kind);
        Assert.Equal(expected, Fbp(geometry, ProjectorKind.Automatic).Kind);
        Assert.Equal(ProjectorKind.Direct, new RayTransform(geometry).Kind);
        Assert.Equal(ProjectorKind.Direct, new FilteredBackProjection(geometry).Kind);
    }

    [Fact]
    public void A_geometry_that_would_need_too_much_memory_is_refused_or_left_to_the_direct_projector()
    {
        var geometry = new ParallelBeam(Angles.Even(900, 0, 0.2), new Detector(1024, 1e-4), new ImageGrid(1024, 1024));
        Assert.Contains("memory", Assert.Throws<ArgumentException>(() => new RayTransform(geometry, Fourier)).Message);
        Assert.Equal(ProjectorKind.Direct, new RayTransform(geometry, ProjectorKind.Automatic).Kind);
        Assert.Throws<ArgumentOutOfRangeException>(() => new RayTransform(geometry, (ProjectorKind)7));
    }

    private static FilteredBackProjection Fbp(ScanGeometry geometry, ProjectorKind kind) => new(geometry, kind);

    /// <summary>A disk about (1, -0.5), whose edge pixels hold the share that it covers.</summary>
    private static Tensor Disk(double radius) => PlainProjectors.Table(Grid.Rows, Grid.Columns, (row, column) =>
        Math.Clamp(0.5 + (radius - double.Hypot(Grid.X(column) - 1, Grid.Y(row) + 0.5)) / Grid.PixelSize, 0, 1));

    private static Tensor Chords(ScanGeometry geometry, double radius) =>
        PlainProjectors.Table(geometry.Angles.Count, geometry.Detector.Count, (view, cell) =>
        {
            (double x, double y, double dx, double dy) = PlainProjectors.Ray(geometry, view, cell);
            return 2 * Math.Sqrt(Math.Max(0, radius * radius - Math.Pow((1 - x) * dy - (-0.5 - y) * dx, 2)));
        });
}
