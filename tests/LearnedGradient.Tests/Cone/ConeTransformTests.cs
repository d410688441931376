using LearnedGradient.Kernels;

namespace LearnedGradient.Tests;

public class ConeTransformTests : TensorTest
{
    [Theory, MemberData(nameof(Seeds), 24)]
    public void The_transform_and_FDK_have_exact_adjoints(int seed)
    {
        ConeBeam cone = Balls.RandomCone(seed);
        LinearOperator[] operators = [new ConeTransform(cone), new Fdk(VectorGeometry.Circular(cone), _ => 1, raysInGroup: 1)];
        foreach (LinearOperator op in operators)
            Check.Adjoint(op, [2, .. op.Domain.Shape]);
    }

    [Theory, MemberData(nameof(Seeds), 12)]
    public void Vector_widths_and_threads_change_only_the_rounding(int seed)
    {
        ConeBeam cone = Balls.RandomCone(2 * seed);
        Tensor volume = Check.Normal(1, [.. Space.VolumesOf(VectorGeometry.Circular(cone)).Shape]);
        Tensor data = Check.Normal(2, [.. Space.ProjectionsOf(VectorGeometry.Circular(cone)).Shape]);
        foreach (Discretization discretization in Enum.GetValues<Discretization>())
        {
            (Tensor projected, Tensor backProjected) = Run(4, threads: 1);
            foreach ((Tensor forward, Tensor backward) in new[] { Run(8, threads: 2), Run(16, threads: 3) })
            {
                Check.Close(projected, forward, 1e-5);
                Check.Close(backProjected, backward, 1e-5);
            }

            (Tensor, Tensor) Run(int width, int threads) => WithThreads(threads, () =>
            {
                var upright = UprightScan.Of(VectorGeometry.Circular(cone), VolumeAxis.Slices);
                IDeviceProjector kernels = new CpuVolumeBackend(width).Projector(upright, discretization);
                (Tensor forward, Tensor backward) = (full_like(data, float.NaN), full_like(volume, float.NaN));
                kernels.Project(volume, forward);
                kernels.BackProject(data, backward);
                return (forward, backward);
            });
        }
    }

    [Theory]
    [InlineData(1.2, 1.2, 0)]
    [InlineData(1.2, 1.2, 6)]
    [InlineData(0.5, 0.55, -1.5)] // Voxels larger than cells.
    [InlineData(1.7, 1.8, 1.5)] // And smaller.
    [InlineData(5, 6, 0)]
    public void Balls_project_to_their_closed_form(double spacing, double rowSpacing, double roll)
    {
        (int cells, int rows) = ((int)(250 / spacing), (int)(240 / rowSpacing));
        var panel = new FlatPanel(cells, rows, spacing, 0.52 * cells, rowSpacing, 0.46 * rows, roll);
        var cone = new ConeBeam(Angles.FromDegrees([0, 45, 100, 257]), panel, 200, 400, new VolumeGrid(172, 156, 162, 0.6, 0.55));
        Ball[] balls = [new(5, -3, 4, 42), new(-15, 12, 20, 16), new(20, 5, -14, 18, -0.5)];

        (Tensor exact, Tensor computed) = (balls.Scan(cone), new ConeTransform(cone).Apply(balls.Draw(cone.Volume)));

        // Nearly all of the error is in the rays that graze a ball, where voxels blur a square root.
        Check.Close(exact, computed, 0.01);
        Assert.InRange((computed / exact - 1).abs().masked_select(exact > 0).median().item<float>(), 0, 1e-3);
    }

    [Fact]
    public void The_central_slice_is_the_fans()
    {
        var cone = new ConeBeam(Angles.Even(25, 3, 14.4), new FlatPanel(50, 9, 1.7, 23.2, centerRow: 3), 60, 110, new(7, 37, 41));
        Tensor volume = Check.Normal(1, 7, 37, 41), data = Check.Normal(2, 9, 25, 50);

        Check.Close(new RayTransform(cone.Fan).Apply(volume[3]), new ConeTransform(cone).Apply(volume)[3], 2e-5);
        Check.Close(new FilteredBackProjection(cone.Fan).Apply(data[3]), new Fdk(cone).Apply(data)[3], 2e-5);
    }

    [Fact]
    public void Autograd_differentiates_through_it_and_views_are_read_where_they_lie()
    {
        var transform = new ConeTransform(Balls.RandomCone(1));
        Tensor volumes = Check.Normal(1, [3, .. transform.Domain.Shape]);

        Check.Autograd(x => transform.Apply(x).square(), volumes[0], 0.1, 1e-2);
        Check.Close(transform.Apply(volumes)[2], transform.Apply(volumes[2]), 0);
        Check.Close(transform.Apply(volumes), transform.Apply(volumes.mT.contiguous().mT), 0);
    }

    [Theory, MemberData(nameof(Seeds), 4)]
    public void The_bound_is_above_the_norm(int seed)
    {
        var transform = new ConeTransform(Balls.RandomCone(seed));
        Assert.InRange(transform.NormBound(CPU) / transform.Norm([.. transform.Domain.Shape]), 1, 2);
    }

    [Fact]
    public void Limits_are_named_before_anything_is_allocated()
    {
        var huge = new ConeBeam(Angles.Even(900, 0, 0.4), new FlatPanel(2048, 2048), 5000, 9000);
        var small = new ConeBeam(Angles.Even(4, 0, 90), new FlatPanel(8, 8), 50, 90);

        AssertRefused("fewer slices at once", () => new ConeTransform(huge));
        AssertRefused("fewer slices at once", () => new Fdk(huge));
        AssertRefused("fewer slices at once", () => new ConeTvReconstructor(huge));
        AssertRefused("number of slices", () => new VolumeGrid(20000, 8, 8));
        AssertRefused("number of detector rows", () => new FlatPanel(8, 0));
        AssertRefused("transpose the projections", () => new FlatPanel(8, 8, rollDegrees: 90));
        AssertRefused("passes through", () => small.With(volume: new VolumeGrid(8, 100, 100)));
        AssertRefused("volumes of shape [..., 8, 8, 8]", () => new ConeTransform(small).Apply(zeros(8, 8)));
        AssertRefused("cannot feed", () => new ConeTransform(small).Then(new FilteredBackProjection(small.Fan)));

        static void AssertRefused(string words, Func<object> create) =>
            Assert.Contains(words, Assert.Throws<ArgumentException>(create).Message);
    }
}
