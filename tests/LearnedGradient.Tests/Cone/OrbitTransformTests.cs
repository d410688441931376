namespace LearnedGradient.Tests;

public class OrbitTransformTests : TensorTest
{
    private static readonly double[] Sound = [0, -50, 0, 0, 50, 0, 1, 0, 0, 0, 0, 1];

    [Theory, MemberData(nameof(Seeds), 24)]
    public void The_adjoint_is_exact_on_any_orbit(int seed)
    {
        var random = new Random(seed);
        double pixel = random.LogUniform(0.1, 10);
        var volume =
            new VolumeGrid(random.Next(1, 24), random.Next(1, 24), random.Next(1, 24), pixel, pixel * random.Uniform(0.5, 2))
            {
                Offset = (pixel * random.Uniform(-5, 5), pixel * random.Uniform(-5, 5), pixel * random.Uniform(-5, 5)),
            };

        var transform = new VolumeTransform(RandomOrbit.Draw(seed, random.Next(1, 9), volume, random.Next(4, 40)).Geometry);

        Check.Adjoint(transform, [2, .. transform.Domain.Shape]);
    }

    [Theory, MemberData(nameof(Seeds), 9)]
    public void Balls_project_to_their_closed_form_on_any_orbit(int seed)
    {
        var volume = new VolumeGrid(172, 156, 162, 0.6, 0.55) { Offset = (4, -2, 3) };
        var orbit = RandomOrbit.Draw(seed, views: 4, volume, pixels: 40 + 15 * seed);
        Ball[] balls = [new(5, -3, 4, 42), new(-15, 12, 20, 16), new(20, 5, -14, 18, -0.5)];

        Check.Close(balls.Scan(orbit), new VolumeTransform(orbit.Geometry).Apply(balls.Draw(volume)), 0.01);
    }

    [Theory, MemberData(nameof(Seeds), 3)]
    public void Autograd_differentiates_through_it_and_the_vectors_read_back(int seed)
    {
        var orbit = RandomOrbit.Draw(seed, views: 5, new VolumeGrid(7, 8, 9), pixels: 10);
        var transform = new VolumeTransform(orbit.Geometry);

        Check.Autograd(x => transform.Apply(x).square(), Check.Normal(1, 7, 8, 9), 0.1, 1e-2);
        Check.Autograd(y => transform.Adjoint.Apply(y).square(), Check.Normal(2, [.. transform.Range.Shape]), 0.1, 1e-2);
        Assert.Equal(orbit.Vectors[3][3..], orbit.Geometry.Vectors(3)[3..], (stated, read) => Math.Abs(stated - read) < 1e-5);
    }

    [Theory]
    [InlineData(4, double.NaN, "not finite")]
    [InlineData(0, double.PositiveInfinity, "not finite")]
    [InlineData(6, 0, "step between its detector pixels is zero")]
    [InlineData(9, 1e6, "run the same way")]
    [InlineData(4, -50, "source is on its detector")]
    [InlineData(3, 1e6, "run along its detector")]
    [InlineData(1, -2, "inside the volume")]
    public void A_view_that_cannot_be_used_is_named(int index, double value, string cause)
    {
        double[] faulty = [.. Sound];
        faulty[index] = value;

        string message =
            Assert.Throws<ArgumentException>(() => VectorGeometry.Cone([Sound, Sound, faulty], 8, 8, new(8, 8, 8))).Message;

        Assert.Matches($"View 2 .*{cause}", message);
    }

    [Fact]
    public void FBP_says_that_it_has_no_formula_for_views_from_all_sides()
    {
        VectorGeometry free = RandomOrbit.Draw(0, views: 12, new VolumeGrid(8, 8, 8), pixels: 8).Geometry;
        Assert.Contains("learned", Assert.Throws<ArgumentException>(() => VolumeReconstructor.Fbp(free)).Message);
    }

    [Fact]
    public void A_curved_fan_projects_and_inverts_as_the_middle_row_of_a_curved_cone()
    {
        var grid = new VolumeGrid(1, 160, 160, 0.25);
        var fan = new FanBeam(Angles.Even(180, 0, 2), new Detector(150, 0.6), 40, 80, grid.Slice) { IsCurved = true };
        double[][] views =
        [
            .. from degrees in fan.Angles
               let turn = double.SinCosPi(degrees / 180)
               select new[]
               {
                   40 * turn.SinPi, -40 * turn.CosPi, 0, -40 * turn.SinPi, 40 * turn.CosPi, 0,
                   0.6 * turn.CosPi, 0.6 * turn.SinPi, 0, 0, 0, 1,
               },
        ];
        Tensor exact = Balls.Detailed.Scan(new RandomOrbit(views, 1, 150, IsParallel: false, IsCurved: true, grid))[0];
        Tensor truth = Balls.Detailed.Draw(grid)[0];

        Check.Adjoint(new RayTransform(fan), 160, 160);
        Check.Close(exact, new RayTransform(fan).Apply(truth), 0.01);
        Check.Close(truth, new DiskMask(grid.Slice, 19).Apply(new FilteredBackProjection(fan).Apply(exact)), 0.08);
    }
}
