using LearnedGradient.IO;

namespace LearnedGradient.Tests;

public class HeldOutViewsTests : FlawTest
{
    private static readonly ParallelBeam Geometry = new(Angles.Even(32, 0, 5.625), new Detector(48), new ImageGrid(48, 48));

    [Fact]
    public void The_views_that_validate_are_never_trained_on()
    {
        // Each view holds its own number.
        Tensor numbers = arange(32, ScalarType.Float32).view(1, -1, 1).expand(1, 32, 48).contiguous();
        ExampleSet examples = Examples(numbers);
        float[] shown = examples.Validation(0).Data.select(2, 0).ToFloats();
        long[] reserved = [.. Enumerable.Range(0, 32).Where(view => !shown.Contains(view)).Select(view => (long)view)];
        ExampleSet spoilt = Examples(numbers.index_fill(1, tensor(reserved), 1000));

        Assert.Equal(4, reserved.Length);
        Assert.NotEqual(Loss(examples.Validation(0)), Loss(spoilt.Validation(0)));
        foreach (int seed in Enumerable.Range(0, 20))
        {
            (Example one, Example other) = (examples.Draw(new Random(seed)), spoilt.Draw(new Random(seed)));
            Assert.Equal(one.Data.ToFloats(), other.Data.ToFloats());
            Assert.Equal(Loss(one), Loss(other));
        }

        static float Loss(Example example) => HeldOutViews.Loss(ones(1, 48, 48), example).ToSingle();
    }

    [Fact]
    public void The_true_image_predicts_the_hidden_views()
    {
        Tensor truth = Phantoms.SheppLogan(Geometry.Image).unsqueeze(0);
        Example example = Examples(new RayTransform(Geometry).Apply(truth)).Validation(0);
        Assert.InRange(HeldOutViews.Loss(truth, example).ToSingle(), 0, 1e-9);
        Assert.Equal(0.25, HeldOutViews.Loss(truth / 2, example).ToSingle(), 1e-4);
    }

    [Fact]
    public void A_scans_own_views_teach_a_model_its_objects()
    {
        Tensor truth = SaveLattices();
        var job = new TrainingJob { LikePath = Folder["stack.npy"], Steps = 100, Folder = Folder["run"] };
        Assert.InRange(Score(job.Run()) - Score("general"), 0.15, 30);

        double Score(string name)
        {
            using Model model = ModelFile.Find(name).Load();
            return Metrics.Psnr(new LearnedReconstructor(model, new(Geometry)).Reconstruct(ArrayFile.Read(job.LikePath)), truth);
        }
    }

    [Fact]
    public void A_run_that_does_harm_keeps_the_starting_model()
    {
        SaveLattices();
        List<string> warnings = [];
        string path = new TrainingJob { LikePath = Folder["stack.npy"], Steps = 3, LearningRate = 2, Folder = Folder["run"] }
            .Run(new JobContext { OnWarning = warnings.Add });

        Assert.Contains(warnings, warning => warning.Contains("starting model is kept"));
        using Model general = ModelFile.Bundled("general"), kept = ModelFile.Read(path);
        Assert.All(general.Scheme.parameters().Zip(kept.Scheme.parameters()), pair => Check.Close(pair.First, pair.Second, 0));
    }

    private static ExampleSet Examples(Tensor data) => new HeldOutViews([OwnSlice.Of(new(Geometry), () => data, Flaws.None)])
        .For(ModelCard.For(AdaptiveDescent.Of((1, 1, 0)), null));

    /// <summary>Discs of fine stripes, of which the general model knows nothing.</summary>
    private Tensor SaveLattices()
    {
        Tensor axis = arange(48, ScalarType.Float32);
        Tensor truth = new DiskMask(Geometry.Image, 21).Apply(stack(Enumerable.Range(0, 12).Select(slice =>
            1 + 0.4 * sin(1.2 * (axis.view(-1, 1) * Math.Cos(slice) + axis * Math.Sin(slice)) + slice))));
        ArrayFile.Write(Folder["stack.npy"], Noise.Gaussian(new RayTransform(Geometry).Apply(truth), 0.05, new Random(0)));
        GeometryFile.Write(Folder["stack.json"], new Acquisition(Geometry));
        return truth;
    }
}
