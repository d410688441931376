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
        ConeBeam cone = Balls.RandomCone(seed);
        var cost = new SlabCost(BytesPerVoxel: 1, BytesPerRay: 0) { Overlap = seed % 3 };
        IReadOnlyList<Slab> slabs = SlabPlan.For(cone, 6 * cone.Volume.Rows * cone.Volume.Columns, cost);
        Tensor data = Check.Normal(1, [.. Space.ProjectionsOf(cone).Shape]);
        Tensor volume = Check.Normal(2, [.. Space.VolumesOf(cone).Shape]);

        Tensor projected = zeros_like(data);
        foreach (Slab slab in slabs)
        {
            (ConeBeam part, Extent rows) = cone.Slab(slab.Slices);
            Take(projected, rows).add_(new ConeTransform(part).Apply(Take(volume, slab.Slices)));
        }

        Tensor[] parts = [.. slabs.Select(slab =>
            Take(new Fdk(slab.Geometry, _ => 1, raysInGroup: 1).Apply(Take(data, slab.DetectorRows)), slab.Kept))];
        Check.Close(new Fdk(cone).Apply(data), cat(parts), 2e-5);
        Check.Close(new ConeTransform(cone).Apply(volume), projected, 2e-5);
    }

    [Fact]
    public void TV_in_slabs_leaves_no_seam()
    {
        var cone = new ConeBeam(Angles.Even(15, 0, 24), new FlatPanel(24, 48, 4, rowSpacing: 2), 150, 300, new(44, 20, 20, 2, 1));
        Tensor data = Balls.Detailed.Scan(cone);
        var options = new TvOptions { Iterations = 40, Weight = ConeTvReconstructor.SuggestWeight(cone, data) };
        long whole = SlabPlan.For(cone, long.MaxValue, ConeTvReconstructor.Cost).Single().Bytes;
        IReadOnlyList<Slab> slabs = SlabPlan.For(cone, whole * 4 / 5, ConeTvReconstructor.Cost);

        Tensor[] parts = [.. slabs.Select(slab =>
            Take(new ConeTvReconstructor(slab.Geometry, options).Reconstruct(Take(data, slab.DetectorRows)), slab.Kept))];

        Assert.True(slabs.Count > 1);
        Check.Close(new ConeTvReconstructor(cone, options).Reconstruct(data), cat(parts), 0.01);
    }

    [Fact]
    public void A_plan_keeps_to_its_budget_or_says_what_a_slice_needs()
    {
        var cone = new ConeBeam(Angles.Even(900, 0, 0.4), new FlatPanel(1024, 1024, rollDegrees: 1), 1500, 3000);

        IReadOnlyList<Slab> slabs = SlabPlan.For(cone, 3_000_000_000, FdkReconstructor.Cost, new Extent(10, 1024));

        Assert.Equal(
            Enumerable.Range(10, 1014), slabs.SelectMany(slab => Enumerable.Range(slab.Slices.First, slab.Slices.Count)));
        Assert.All(slabs.SkipLast(1), slab => Assert.InRange(slab.Bytes, 2_950_000_000, 3_000_000_000));
        Assert.Matches(
            @"Slice 0 alone needs \d+ MB.*only 100 MB",
            Assert.Throws<ArgumentException>(() => SlabPlan.For(cone, 100_000_000, FdkReconstructor.Cost)).Message);
    }

    [Theory, MemberData(nameof(Seeds), 6)]
    public void No_ray_meets_anything_beyond_the_extended_volume(int seed)
    {
        ConeBeam cone = Balls.RandomCone(seed);
        (ConeBeam extended, Extent original) = cone.Extended();
        ConeBeam taller = extended.With(volume: extended.Volume.Part(new Extent(0, extended.Volume.Slices).Widened(5)));

        Assert.Equal(cone.Volume.Z(0), extended.Volume.Z(original.First), 1e-9);
        Check.Close(Lengths(taller), Lengths(extended), 1e-5);

        static Tensor Lengths(ConeBeam cone) => new ConeTransform(cone).Apply(ones([.. Space.VolumesOf(cone).Shape]));
    }

    [Theory, InlineData(2, 2), InlineData(3, 1)]
    public void A_coarser_scan_measures_the_binned_data(int scale, int sliceScale)
    {
        var cone =
            new ConeBeam(Angles.Even(3, 10, 50), new FlatPanel(101, 99, 1, 47.3, centerRow: 52.1, rollDegrees: 3), 100, 200);
        (ConeBeam coarse, int rowBin, int cellBin) = cone.Coarser(scale, sliceScale);
        Ball[] ball = [new(3, -2, 2, 17)];

        Tensor binned = nn.functional.avg_pool2d(ball.Scan(cone).transpose(0, 1), [rowBin, cellBin]).transpose(0, 1);

        Assert.Equal((sliceScale, scale), (rowBin, cellBin));
        Check.Close(binned, new ConeTransform(coarse).Apply(ball.Draw(coarse.Volume)), 0.03);
    }

    private static Tensor Take(Tensor whole, Extent part) => whole.narrow(0, part.First, part.Count);
}
