using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>Networks that see a volume's neighbouring slices, and the stacks that they learn from.</summary>
public class NeighbourTests : TensorTest
{
    private static readonly AdaptiveDescent Tiny = AdaptiveDescent.Of((2, 1, 0), (1, 2, 0)) with { Width = 8, Memory = 3 };

    [Fact]
    public void Added_neighbours_change_nothing_until_they_are_trained()
    {
        using LearnedScheme slices = Shaken(Tiny.Create()), extended = AdaptiveDescent.WithNeighbours(slices, 2);
        Example lone = Stack(Small, slices: 1), alike = Posed(Small, lone.Data.repeat(4, 1, 1), null);
        Tensor image = slices.Solve(lone.Problem, lone.Data);

        Check.Close(image, extended.Solve(lone.Problem, lone.Data), 1e-7);
        Check.Close(image.repeat(4, 1, 1), extended.Solve(alike.Problem, alike.Data), 1e-4);
    }

    [Fact]
    public void Training_on_volumes_gains_on_them_and_leaves_lone_slices_as_they_were()
    {
        using LearnedScheme scheme = (Tiny with { Neighbours = 1 }).Create();
        (Example lone, Example volume) = (Stack(Small, slices: 1), Stack(Small, slices: 5));
        (Tensor image, double loss) = (scheme.Solve(lone.Problem, lone.Data), Loss());

        Recipe recipe = Recipe.Fast with { LearningRate = 1e-3 };
        using (var trainer = new Trainer(scheme, random => Stack(Small, slices: 5, random.Next()), recipe))
            trainer.Run(80);

        Assert.True(image.equal(scheme.Solve(lone.Problem, lone.Data)).all().item<bool>());
        Assert.InRange(Loss() - loss, -10, -0.2);

        double Loss() => Losses.LogSquaredError(scheme.Solve(volume.Problem, volume.Data), volume).ToDouble();
    }

    // The networks take four slices of the larger size at a time, so some neighbours have had their update already.
    [Theory]
    [InlineData(256, 2)]
    [InlineData(53, 1)]
    public void A_volume_that_is_updated_in_place_comes_out_as_in_training(int side, int neighbours)
    {
        using LearnedScheme scheme = Shaken((Tiny with { Neighbours = neighbours }).Create());
        Example volume = Stack(new(new ParallelBeam(Angles.Even(12, 0, 15), new Detector(side))), slices: 6);
        Tensor trained = scheme.Solve(volume.Problem, volume.Data).detach();

        using IDisposable inference = no_grad();
        Check.Close(trained, scheme.Solve(volume.Problem, volume.Data), 1e-5);
    }

    [Theory]
    [InlineData(0, 0.999, 1)]
    [InlineData(0.45, 0.35, 0.65)]
    public void The_axial_gain_tells_how_far_the_rays_mix_the_slices(double mixing, double least, double most)
    {
        Example volume = Stack(Small, slices: 8);
        ProblemLevel level = new SliceStack(8, 1, mixing).Pose(Tomography.Problem(Small), Small, volume.Data).Levels(1);

        Assert.InRange(VolumeConditions.AxialGain(level, volume.Truth), least, most);
        Check.Adjoint(level.Forward, volume.Truth.shape);
    }

    [Theory]
    [MemberData(nameof(Seeds), 30)]
    public void A_simulated_stack_has_data_near_the_projections_of_its_volume(int seed)
    {
        (ImageSource, VolumeSource) objects = (Phantoms.Assorted, VolumePhantom.From(Phantoms.Assorted));
        var set = ExampleSet.OnRandomScanners(ModelCard.For(Tiny, null), objects, objects, volumeShare: 1);
        var random = new Random(seed);
        Example example = Enumerable.Repeat(random, 20).Select(set.Draw).First(drawn => drawn.Judged is null);
        Tensor projected = example.Problem.Levels(1).Forward.Apply(example.Truth);

        Assert.InRange(example.Truth.size(0), 4, 8);
        Assert.InRange(Check.Dot(projected, example.Data) / Check.Dot(projected, projected), 0.9, 1.1);
    }

    // FDK of a dense, full scan shows each slice where it is, so a slab that was simulated one slice off would not match.
    [Theory]
    [MemberData(nameof(Seeds), 8)]
    public void A_simulated_slab_of_a_cone_shows_its_true_slices(int seed)
    {
        var random = new Random(seed);
        var fan = new FanBeam(Angles.Even(90, 0, 4), new Detector(60, 2), 160, 320, new ImageGrid(40, 40));
        Example example = new ConeSlab(fan, random).Draw(ModelCard.For(Tiny, null), Pores, isPatch: false, random);
        Tensor image = example.Problem.Levels(1).Inverse.Apply(example.Data);

        Tensor truth = example.Truth.diff(1, 0)[1..^1], seen = example.JudgedPart(image).diff(1, 0);
        double[] likeness = [.. Enumerable.Range(0, 3).Select(first => Check.Dot(truth, seen.narrow(0, first, truth.size(0))))];

        // The peak of a parabola through the three, in slices.
        Assert.True(likeness[1] > Math.Max(likeness[0], likeness[2]));
        Assert.InRange((likeness[2] - likeness[0]) / (2 * (2 * likeness[1] - likeness[0] - likeness[2])), -0.2, 0.2);

        static Tensor Pores(ImageGrid grid, int slices, double thickness, Random random)
        {
            var fields = new RandomFields(grid, random) { Heights = RandomFields.Planes(slices, thickness) };
            Tensor body = RandomFields.Inside(fields.Depth(0, 0, 0.8, 0.8, 0));
            return body * RandomFields.Inside(9 * fields.Smooth(grid.Rows / 14.0));
        }
    }

    [Fact]
    public void A_part_of_a_real_volume_has_its_slices_in_order()
    {
        using var folder = new TempFolder();
        ArrayFile.Write(folder["ramp.npy"], (100 + arange(40, ScalarType.Float32)).view(-1, 1, 1).expand(40, 32, 32) / 140);
        var parts = new VolumeParts(CtImages.Open(folder["ramp.npy"]));

        // The others are phantoms, or have lost their pedestal.
        int even = Enumerable.Range(0, 20).Count(seed =>
            parts.Draw(new ImageGrid(32, 32), 5, thickness: 1, new Random(seed)).diff(1, 0).abs() is var steps
            && steps.min().ToSingle() > 0.99 * steps.max().ToSingle() && steps.max().ToSingle() > 0);
        Assert.InRange(even, 12, 20);
    }

    [Fact]
    public void The_general_model_gains_on_a_volume_from_its_neighbouring_slices()
    {
        using Model general = ModelFile.Bundled("general");
        using IDisposable inference = no_grad();
        var scan = new Acquisition(new ParallelBeam(Angles.Even(40, 0, 4.5), new Detector(96)));
        Example volume = Stack(scan, slices: 8);
        Tensor alone = general.Scheme.Solve(general.Pose(scan), volume.Data);

        Assert.InRange(Psnr(general.Scheme.Solve(volume.Problem, volume.Data)) - Psnr(alone), 1.5, 10);

        double Psnr(Tensor image) => Metrics.Psnr(image.flatten(0, 1), volume.Truth.flatten(0, 1));
    }

    private static Example Stack(Acquisition scan, int slices, int seed = 0)
    {
        var random = new Random(seed);
        var fields = new RandomFields(scan.Geometry.Image, random) { Heights = RandomFields.Planes(slices, 1) };
        Tensor truth = RandomFields.Inside(fields.Depth(0, 0, 0.8, 0.7, 0)) * (1 + RandomFields.Inside(6 * fields.Smooth(9)));
        return Posed(scan, Noise.Gaussian(new RayTransform(scan.Geometry).Apply(truth), 0.05, random), truth);
    }

    private static Example Posed(Acquisition scan, Tensor data, Tensor truth) =>
        new(new SliceStack((int)data.size(0), 1, 0).Pose(ModelCard.For(Tiny, null).Pose(scan), scan, data), data, truth);

    /// <summary>With no weight left at zero, so that every input shows.</summary>
    private static LearnedScheme Shaken(LearnedScheme scheme)
    {
        using IDisposable editing = no_grad();
        foreach (Tensor values in scheme.parameters())
            values.add_(Check.Normal(0, values.shape), 0.002);
        return scheme;
    }
}
