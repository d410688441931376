namespace LearnedGradient.Tests;

public class RayTransformTests : TensorTest
{
    [Theory]
    [MemberData(nameof(Seeds), 40)]
    public void Every_vector_width_and_batch_size_matches_the_plain_loops(int seed)
    {
        ScanGeometry geometry = RandomGeometry(seed);
        int batch = new[] { 1, 1, 2, 3, 9, 17 }[seed / 2 % 6];
        Tensor images = Check.Normal(seed, batch, geometry.Image.Rows, geometry.Image.Columns);
        Tensor sinograms = Check.Normal(seed, batch, geometry.Angles.Count, geometry.Detector.Count);
        Tensor projected = stack(images.unbind().Select(image => PlainProjectors.Joseph(geometry, image)));
        Tensor smeared = stack(sinograms.unbind().Select(sinogram => PlainProjectors.BackProject(geometry, sinogram)));

        foreach (int width in new[] { 1, 4, 8, 16 })
        {
            Projector joseph = new(geometry, Discretization.RayDriven, width);
            Projector pixel = new(geometry, Discretization.PixelDriven, width);
            Check.Close(projected, joseph.Apply(images), 2e-5);
            Check.Close(smeared, pixel.Adjoint.Apply(sinograms), 2e-5);
            Check.Adjoint(joseph, images.shape);
            Check.Adjoint(pixel, images.shape);
        }
    }

    [Theory]
    [MemberData(nameof(Seeds), 40)]
    public void A_lone_slice_goes_both_ways_as_in_the_scalar_kernels_whatever_the_size_of_its_cells(int seed)
    {
        // Odd angles and an axis off centre leave no symmetry, and the wide range of cells reaches every fallback.
        var random = new Random(seed);
        var grid = new ImageGrid(random.Next(20, 90), random.Next(20, 90));
        Angles angles = Angles.FromDegrees([0, 45, 90.3, .. Enumerable.Range(0, 6).Select(_ => random.Uniform(-360, 360))]);
        double spacing = random.LogUniform(0.15, 6), radius = grid.Radius * random.LogUniform(1.1, 8);
        int cells = (int)(grid.Radius * random.Uniform(1, 3) / spacing) + 2;
        ScanGeometry geometry = seed % 2 == 0
            ? new ParallelBeam(angles, new Detector(cells, spacing, 0.43 * cells), grid)
            : new FanBeam(angles, new Detector(cells, 2 * spacing, 0.43 * cells), radius, 2 * radius, grid);
        (Tensor image, Tensor sinogram) = (Check.Normal(seed, grid.Rows, grid.Columns), Check.Normal(seed, angles.Count, cells));

        foreach (Discretization kind in Enum.GetValues<Discretization>())
        {
            var scalar = new Projector(geometry, kind, vectorWidth: 1);
            foreach (Projector wide in new Projector[] { new(geometry, kind, 8), new(geometry, kind, 16) })
            {
                Check.Close(scalar.Apply(image), wide.Apply(image), 1e-4);
                Check.Close(scalar.Adjoint.Apply(sinogram), wide.Adjoint.Apply(sinogram), 1e-4);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Seeds), 20)]
    public void Every_linear_operator_has_an_exact_adjoint(int seed)
    {
        ScanGeometry geometry = RandomGeometry(100 + seed);
        long[] images = [2, geometry.Image.Rows, geometry.Image.Columns];
        var fbp = new FilteredBackProjection(geometry, (FbpFilter)(seed % 5), 0.8);
        Check.Adjoint(new RayTransform(geometry), images);
        Check.Adjoint(new SpatialGradient(0.3), images);
        Check.Adjoint(fbp, 2, geometry.Angles.Count, geometry.Detector.Count);
        Check.Adjoint(new RayTransform(geometry).Then(fbp).Then(new SpatialGradient()), images);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Projections_match_closed_form_integrals(bool fan)
    {
        var angles = Angles.FromDegrees([200, 135, 90, 77.7, 45, 0, -13]);
        var grid = new ImageGrid(200, 260, 0.25);
        ScanGeometry geometry = fan
            ? new FanBeam(angles, new Detector(150, 0.9, 80.3), 70, 130, grid)
            : new ParallelBeam(angles, new Detector(150, 0.5, 70.3), grid);
        (Tensor blob, Tensor exact) = PlainProjectors.Blob(geometry, 9, -5, 3);
        Check.Close(exact, new RayTransform(geometry).Apply(blob), 0.002);

        Tensor disk =
            PlainProjectors.Table(200, 260, (row, column) => double.Hypot(grid.X(column) + 6, grid.Y(row) - 3) < 18 ? 1 : 0);
        Tensor chords = PlainProjectors.Table(angles.Count, 150, (view, cell) =>
        {
            (double x, double y, double dx, double dy) = PlainProjectors.Ray(geometry, view, cell);
            return 2 * Math.Sqrt(Math.Max(0, 18 * 18 - Math.Pow((-6 - x) * dy - (3 - y) * dx, 2)));
        });
        Check.Close(chords, new RayTransform(geometry).Apply(disk), 0.01);
    }

    [Fact]
    public void Every_grouping_of_the_ellipses_views_by_quarter_turns_needs_one_sweep()
    {
        ScanGeometry geometry = PaperProblems.Ellipses.Geometry;
        Kernels.ViewBundles[] turning =
            [.. Kernels.ViewBundles.Candidates(geometry).Where(views => views.Symmetries.Any(symmetry => symmetry.SwapsAxes))];
        Assert.Equal(15, turning[0].Count);
        Assert.All(turning, views => Assert.Single(Kernels.JosephSweep.For(geometry, views)));
    }

    [Fact]
    public void Rays_that_all_miss_the_image_give_zeros_both_ways()
    {
        // The two cells lie 50 pixels to either side of the axis.
        var transform = new RayTransform(new ParallelBeam(Angles.Even(4, 0, 45), new Detector(2, 100), new ImageGrid(8, 8)));
        Assert.All(transform.Apply(ones(3, 8, 8)).ToFloats(), value => Assert.Equal(0, value));
        Assert.All(transform.Adjoint.Apply(ones(3, 4, 2)).ToFloats(), value => Assert.Equal(0, value));
    }

    [Fact]
    public void Results_do_not_depend_on_the_number_of_threads()
    {
        var a = new RayTransform(PaperProblems.Ellipses.Geometry);
        Tensor x = Check.Normal(0, 3, 128, 128);
        Check.Close(WithThreads(1, () => a.Adjoint.Apply(a.Apply(x))), WithThreads(5, () => a.Adjoint.Apply(a.Apply(x))), 0);
    }

    [Fact]
    public void The_norm_of_the_ellipses_geometry_is_the_published_one() =>
        Assert.Equal(61.057, new RayTransform(PaperProblems.Ellipses.Geometry).Norm(), 0.002);

    [Fact]
    public void A_wrong_shape_or_type_is_refused_before_the_kernel_runs()
    {
        var a = new RayTransform(Small.Geometry);
        Assert.Contains("[..., 32, 32]", Assert.Throws<ArgumentException>(() => a.Apply(zeros(32, 31))).Message);
        Assert.Throws<ArgumentException>(() => a.Apply(zeros([32, 32], ScalarType.Float64)));
        Assert.Throws<ArgumentException>(() => a.Adjoint.Apply(zeros(46, 12)));
    }

    [Fact]
    public void A_strided_view_projects_like_its_copy()
    {
        var a = new RayTransform(Small.Geometry);
        Tensor view = Check.Normal(0, 2, 32, 40).narrow(2, 3, 32).mT;
        Check.Close(a.Apply(view.contiguous()), a.Apply(view), 0);
    }

    [ReferenceFact]
    public void Projections_match_both_outside_sinograms()
    {
        Assert.Equal(PaperProblems.Ellipses, IO.GeometryFile.Read(ReferenceData.PathOf("reference/ellipses/geometry.json")));
        Assert.Equal(PaperProblems.Heads, IO.GeometryFile.Read(ReferenceData.PathOf("reference/heads/geometry.json")));
        Check.Close(
            Reference("ellipses/clean"),
            new RayTransform(PaperProblems.Ellipses.Geometry).Apply(Reference("ellipses/truth")),
            1e-4);
        Tensor heads = new RayTransform(PaperProblems.Heads.Geometry).Apply(Reference("heads/truth"));
        Check.Close(Reference("heads/clean_every_10th_view"), heads.slice(0, 0, 1000, 10), 2e-3);
    }
}
