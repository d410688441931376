using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>The work that a reconstruction leaves out, against the same model doing all of it.</summary>
public class ShortcutTests : TensorTest
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Air_is_left_out_but_not_a_speck_a_hair_or_a_haze_in_it(int seed)
    {
        // The noise of FBP has little at low frequencies.
        Tensor images = Check.Normal(seed, 9, 200, 200);
        images -= GaussianBlur.Blur(images, 2);
        images[4, 90..110, 90..110].add_(10);
        images[4, 20, 170].fill_(6);
        images[4, 180, 16..48].add_(5);
        images[4, 136..152, 160..184].add_(0.8);

        Kernels.PixelRuns region = ObjectRegion.Of(images, areNeighbours: true);

        foreach ((int row, int column) in new[] { (100, 100), (20, 170), (180, 30), (144, 172) })
            Assert.All(new[] { 2, 4, 6 }, slice => Assert.True(region[slice, row + 2].Contains(column + 2)));
        Assert.Equal(0, region[4, 55].Count);
        Assert.False(region[4, 100].Contains(20));
        Assert.True(ObjectRegion.Of(images, areNeighbours: false).Part(new(5, 9)).IsEmpty);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void The_filter_is_near_the_round_trip_of_a_dense_cone(double roll)
    {
        var cone = new ConeBeam(Angles.Even(120, 0, 3), new FlatPanel(64, 48, 1.5, rollDegrees: roll), 400, 600);
        (ProblemLevel level, Tensor volume) = (Posed(cone, 0.05).Problem.Levels(1), BallPhantom.Draw(cone.Volume, new Random(1)));

        // What an iteration changes is mostly edges.
        Tensor edges = level.WithinSupport(volume - GaussianBlur.Blur(SliceStack.Blur(volume, 1), 1));
        Tensor exact = level.Inverse.Apply(level.Forward.Apply(edges));
        Tensor filtered = level.RoundTrip.Value.Filter.Add(zeros_like(edges), 1, edges);

        Assert.InRange(Check.Norm(filtered - exact) / Check.Norm(edges - exact), 0, 0.45);
    }

    [Theory]
    [InlineData(0.08, 0)]
    [InlineData(0.08, 1)]
    [InlineData(0.005, 0)]
    public void A_cone_loses_little_by_them_and_its_slabs_leave_no_seam(double noise, double roll)
    {
        var cone = new ConeBeam(Angles.Even(128, 0, 360.0 / 128), new FlatPanel(128, 20, 1.5, rollDegrees: roll), 500, 750);
        (InverseProblem problem, Tensor data, Tensor truth) = Posed(cone, noise);
        using Model general = ModelFile.Bundled("general");
        using IDisposable inference = no_grad();
        var some = new Extent(8, 12);

        Tensor plain = problem.Levels(1).MatchLowFrequencies(general.Scheme.Solve(problem, data), data, takesNoise: true);
        Tensor quick = general.Scheme.Run(problem with { Delivered = some }, data, observe: null, isFinal: true);

        Assert.False(plain.allclose(quick));
        Assert.All(some.Indices, slice =>
            Assert.InRange(Metrics.Psnr(quick[slice], truth[slice]) - Metrics.Psnr(plain[slice], truth[slice]), -0.2, 1));
    }

    [Theory]
    [InlineData(2, 0.5)]
    [InlineData(4, 1.5)]
    public void Slabs_that_project_only_coarse_grids_take_less_memory_and_lose_little(int scale, double loss)
    {
        var cone = new ConeBeam(Angles.Even(128, 0, 360.0 / 128), new FlatPanel(128, 64, 1.5), 300, 450);
        (_, Tensor data, Tensor truth) = Posed(cone, noise: 0.05);
        using Model general = ModelFile.Bundled("general");
        SystemModel system = new VolumeSystem(VectorGeometry.Circular(cone)).Sampled(rows => data.Pick(rows, 0));
        var method = new GuardedReconstructor(system, LearnedReconstructor.AlgorithmFor(general));
        var some = new Extent(46, 52);

        Block plain = method.BlockOf(some), lean = method.BlockOf(some, scale == 2 ? plain.Bytes - 1 : 0);

        Assert.Equal((1, scale), (plain.ProjectedScale, lean.ProjectedScale));
        Assert.InRange(Psnr(lean) - Psnr(plain), -loss, 1);

        double Psnr(Block block) =>
            Metrics.Psnr(method.Reconstruct(block, data.Part(block.Rows)).flatten(0, 1), truth.Part(some).flatten(0, 1));
    }

    [Fact]
    public void A_large_slice_loses_little_by_them()
    {
        var scan = new Acquisition(new ParallelBeam(Angles.Even(450, 0, 0.4), new Detector(512)));
        Tensor truth = Phantoms.Assorted(scan.Geometry.Image, new Random(2)).unsqueeze(0);
        Tensor data = new SimulatedScanner(scan, 0.05).Measure(truth, new Random(0));
        using Model general = ModelFile.Bundled("general");
        using IDisposable inference = no_grad();
        InverseProblem problem = general.Pose(scan);

        Tensor plain = problem.Levels(1).MatchLowFrequencies(general.Scheme.Solve(problem, data), data, takesNoise: true);
        Tensor quick = general.Scheme.Run(problem, data, observe: null, isFinal: true);

        Assert.False(plain.allclose(quick));
        Assert.InRange(Metrics.Psnr(quick, truth) - Metrics.Psnr(plain, truth), -0.2, 1);
    }

    private static Example Posed(ConeBeam cone, double noise)
    {
        var random = new Random(0);
        var system = new VolumeSystem(VectorGeometry.Circular(cone));
        Tensor truth = BallPhantom.Draw(cone.Volume, random), clean = system.Projection().Apply(truth);
        Tensor data = Noise.Gaussian(clean.flatten(0, 1), noise, random).view(clean.shape);
        return new(system.Sampled(rows => data.Pick(rows, 0)).Pose(ModelFile.Find("general").Card), data, truth);
    }
}
