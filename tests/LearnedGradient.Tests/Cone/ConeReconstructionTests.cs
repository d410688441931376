namespace LearnedGradient.Tests;

public class ConeReconstructionTests : TensorTest
{
    private static readonly VolumeGrid Grid = new(44, 40, 40);

    [Theory]
    [InlineData(120, 3, 60, 29.5, 0)]
    [InlineData(120, -3, 60, 31.2, 5)]
    [InlineData(70, 3, 60, 28.6, -2)] // A short scan.
    [InlineData(120, 3, 36, 6.3, 2)] // An offset detector.
    public void FDK_recovers_balls(int views, double step, int cells, double center, double roll)
    {
        var panel = new FlatPanel(cells, 66, 1.6, center, 1.5, 31.4, roll);
        var cone = new ConeBeam(Angles.Even(views, 20, step), panel, 150, 300, Grid);
        var inView = new DiskMask(Grid.Slice, 19);

        Tensor volume = inView.Apply(new FdkReconstructor(cone).Reconstruct(Balls.Detailed.Scan(cone)));

        Check.Close(Balls.Detailed.Draw(Grid), volume, 0.09);
        Assert.Equal(1, volume.sum().item<float>() / Balls.Detailed.Draw(Grid).sum().item<float>(), 0.015);
    }

    [Theory, InlineData(false), InlineData(true)]
    public void An_object_longer_than_the_cone_keeps_its_value_to_the_ends(bool tv)
    {
        var cone = new ConeBeam(Angles.Even(40, 0, 9), new FlatPanel(28, 20, 2, rollDegrees: 2), 40, 80, new(20, 24, 24));
        Ball[] rod = [new(1, 0, 0, 9, Stretch: 1e4)];
        IReconstructor method =
            tv ? new ConeTvReconstructor(cone, new TvOptions { Iterations = 60 }) : new FdkReconstructor(cone);

        Tensor volume = method.Reconstruct(rod.Scan(cone));

        Tensor core = new DiskMask(cone.Volume.Slice, 6.5).Apply(volume - 1);
        Assert.InRange(core.abs().max().item<float>(), 0, 0.06);
    }

    [Fact]
    public void TV_with_its_own_weight_beats_FDK_on_a_sparse_noisy_scan()
    {
        var cone = new ConeBeam(Angles.Even(15, 0, 24), new FlatPanel(48, 48, 2), 100, 200, Grid);
        Tensor truth = Balls.Detailed.Draw(Grid);
        Tensor data = Noise.Gaussian(Balls.Detailed.Scan(cone).unsqueeze(0), 0.05, new Random(1));

        double fdk = Check.Norm(new FdkReconstructor(cone, FbpFilter.Hann).Reconstruct(data) - truth);
        double tv = Check.Norm(new ConeTvReconstructor(cone, new TvOptions { Iterations = 80 }).Reconstruct(data) - truth);

        Assert.InRange(tv / fdk, 0, 0.5);
    }

    [Theory, MemberData(nameof(Seeds), 16)]
    public void Slabs_and_groups_of_views_give_what_the_whole_does(int seed)
    {
        var cone = VectorGeometry.Circular(Balls.RandomCone(seed));
        var cost = new BlockCost(0, BytesPerVoxel: 1, BytesPerRay: 0) { Overlap = seed % 3 };
        IReadOnlyList<Block> slabs = SlabPlan.For(cone, 6 * cone.Volume.Rows * cone.Volume.Columns, cost);
        Tensor data = Check.Normal(1, [.. Space.ProjectionsOf(cone).Shape]);
        Tensor volume = Check.Normal(2, [.. Space.VolumesOf(cone).Shape]);

        Tensor projected = zeros_like(data);
        foreach (Block slab in slabs)
        {
            (VectorGeometry part, Extent rows, _) = cone.Slab(slab.Slices);
            Take(projected, rows).add_(new VolumeTransform(part).Apply(Take(volume, slab.Slices)));
        }

        Tensor joined = InSlabs(cone, slabs, data, (part, rows) => new Fdk(part, _ => 1, raysInGroup: 1).Apply(rows));
        Check.Close(new Fdk(cone, _ => 1).Apply(data), joined, 2e-5);
        Check.Close(new VolumeTransform(cone).Apply(volume), projected, 2e-5);
    }

    [Fact]
    public void TV_in_slabs_leaves_no_seam()
    {
        var cone = new ConeBeam(Angles.Even(15, 0, 24), new FlatPanel(24, 48, 4, rowSpacing: 2), 150, 300, new(44, 20, 20, 2, 1));
        (Tensor data, VectorGeometry scan) = (Balls.Detailed.Scan(cone), VectorGeometry.Circular(cone));
        SystemModel system = new VolumeSystem(scan).Sampled(rows => data.Pick(rows, 0));
        var options = new TvOptions { Iterations = 40, Weight = TvWeight.For(system, data) };
        BlockCost cost = TvReconstructor.AlgorithmFor(options).Cost;
        IReadOnlyList<Block> slabs = SlabPlan.For(scan, SlabPlan.For(scan, long.MaxValue, cost).Single().Bytes * 4 / 5, cost);

        Tensor joined = InSlabs(scan, slabs, data, (part, rows) => VolumeReconstructor.Tv(part, options).Reconstruct(rows));

        Assert.True(slabs.Count > 1);
        Check.Close(new ConeTvReconstructor(cone, options).Reconstruct(data), joined, 0.01);
    }

    [Fact]
    public void A_plan_keeps_to_its_budget_or_says_what_a_slice_needs()
    {
        var cone = VectorGeometry.Circular(new(Angles.Even(900, 0, 0.4), new FlatPanel(1024, 1024, rollDegrees: 1), 1500, 3000));
        BlockCost cost = FbpReconstructor.AlgorithmFor(FbpFilter.RamLak, 1).Cost;

        IReadOnlyList<Block> slabs = SlabPlan.For(cone, 3_000_000_000, cost, new Extent(10, 1024));

        Assert.Equal(Enumerable.Range(10, 1014), slabs.SelectMany(slab => slab.Slices.Indices));
        Assert.All(slabs.SkipLast(1), slab => Assert.InRange(slab.Bytes, 2_950_000_000, 3_000_000_000));
        Assert.Matches(
            @"Slice 0 alone needs \d+ MB.*only 100 MB",
            Assert.Throws<ArgumentException>(() => SlabPlan.For(cone, 100_000_000, cost)).Message);
    }

    [Theory, MemberData(nameof(Seeds), 6)]
    public void No_ray_meets_anything_beyond_the_extended_volume(int seed)
    {
        var cone = VectorGeometry.Circular(Balls.RandomCone(seed));
        (VectorGeometry extended, Extent original) = cone.Extended();
        VectorGeometry taller = extended.Part(new Extent(0, extended.Volume.Slices).Widened(5));

        Assert.Equal(cone.Volume.Z(0), extended.Volume.Z(original.First), 1e-9);
        Check.Close(Lengths(taller), Lengths(extended), 1e-5);

        static Tensor Lengths(VectorGeometry cone) => new VolumeTransform(cone).Apply(ones([.. Space.VolumesOf(cone).Shape]));
    }

    [Theory, InlineData(2), InlineData(3)]
    public void A_coarser_scan_measures_the_binned_data(int scale)
    {
        var cone =
            new ConeBeam(Angles.Even(3, 10, 50), new FlatPanel(101, 99, 1, 47.3, centerRow: 52.1, rollDegrees: 3), 100, 200);
        var grid = new ImageGrid(102 / scale, 102 / scale, 0.5 * scale);
        VectorGeometry coarse = VectorGeometry.Circular(cone).Coarser(grid, columnBin: scale, viewsInGroup: 1);
        Ball[] ball = [new(3, -2, 2, 17)];

        Tensor binned = nn.functional.avg_pool1d(ball.Scan(cone), scale, scale);

        Check.Close(binned, new VolumeTransform(coarse).Apply(ball.Draw(coarse.Volume)), 0.03);
    }

    private static Tensor InSlabs(
        VectorGeometry scan, IEnumerable<Block> slabs, Tensor data, Func<VectorGeometry, Tensor, Tensor> reconstruct) =>
        cat([.. slabs.Select(slab =>
            Take(reconstruct(scan.Slab(slab.Solved).Geometry, Take(data, slab.Rows)), slab.Slices.From(slab.Solved)))]);

    private static Tensor Take(Tensor whole, Extent part) => whole.narrow(0, part.First, part.Count);
}
