using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>Training on scans that are too large for a whole backward pass, and on volumes.</summary>
public class LargeOwnViewsTests : TensorTest
{
    private static readonly ConeBeam Cone = new(Angles.Even(48, 0, 7.5), new FlatPanel(44, 40, 2), 100, 200);

    [Theory, InlineData(1), InlineData(5)]
    public void A_window_changes_no_value_and_its_gradient_leads_the_same_way(int slices)
    {
        using Model general = ModelFile.Bundled("general");
        var scan = new Acquisition(new ParallelBeam(Angles.Even(30, 0, 6), new Detector(48)));
        Tensor truth = Balls.Detailed.Draw(new VolumeGrid(slices, 48, 48));
        Tensor data = new RayTransform(scan.Geometry).Apply(truth) + Check.Normal(1, slices, 30, 48);
        InverseProblem problem = new Neighbourhood(slices, 1).Pose(general.Card.Pose(scan), scan, data);
        (Tensor image, Tensor gradient) = Step(null);

        (Tensor all, Tensor ofAll) = Step(new(0, 0, 1));
        (Tensor part, Tensor ofPart) = Step(new(0.2, 0.25, 0.55));

        Check.Close(image, all, 1e-4);
        Check.Close(image, part, 1e-4);
        Check.Close(gradient, ofAll, 1e-2);
        Assert.InRange(corrcoef(stack([gradient, ofPart]))[0, 1].ToSingle(), 0.3, 0.999);

        (Tensor, Tensor) Step(GradientWindow window)
        {
            general.Scheme.zero_grad();
            Tensor solved = general.Scheme.Solve(problem with { Window = window }, data);
            AutogradBridge.Backward((solved - truth).square().sum());
            return (solved.detach(), cat(
                [.. general.Scheme.parameters().Select(weights => (weights.grad ?? zeros_like(weights)).flatten())]));
        }
    }

    [Theory, InlineData(0), InlineData(14)]
    public void Slabs_all_along_a_volume_pose_problems_whose_solution_predicts_the_hidden_views(double pitch)
    {
        VectorGeometry geometry = pitch == 0
            ? VectorGeometry.Circular(Cone)
            : VectorGeometry.Helical(Cone.With(Angles.Even(120, 0, 9), new FlatPanel(44, 16, 2)), pitch);
        double[][] vectors = [.. Enumerable.Range(0, geometry.ViewCount).Select(geometry.Vectors)];
        Tensor data = Balls.Detailed.Scan(new RandomOrbit(vectors, geometry.DetectorRows, 44, false, false, null));
        SystemModel system = new VolumeSystem(geometry).Sampled(rows => data.Pick(rows, 0));
        var guard = new Safeguard(system, system.Sample, Flaws.None);
        using Model general = ModelFile.Bundled("general");
        Block[] blocks = OwnSlab.Blocks(system, long.MaxValue);
        ExampleSet examples = new HeldOutViews(
            [.. blocks.Select(block => new OwnSlab(guard, block, data.Part(block.Rows).Part(block.Views, 1)))]).For(general.Card);

        Assert.True(blocks[0].Slices.First == 0 && blocks[^1].Slices.End > geometry.Volume.Slices - 5);
        for (int seed = 0; seed < 3; seed++)
        {
            Example example = examples.Draw(new Random(seed));
            using IDisposable inference = no_grad();
            Tensor solved = general.Scheme.Solve(example.Problem, example.Data);
            Assert.InRange(HeldOutViews.Loss(solved, example).ToSingle(), 1e-5, 0.1);
            Assert.InRange(HeldOutViews.Loss(solved.flip(1), example).ToSingle(), 0.1, 10);
        }
    }

    [Fact]
    public void A_cone_trains_the_weights_for_volumes_within_a_small_memory()
    {
        using var folder = new TempFolder();
        ArrayFile.Write(folder["scan.npy"], Balls.Detailed.Scan(Cone) + Check.Normal(1, 40, 48, 44));
        GeometryFile.Write(folder["scan.json"], Cone);
        List<Finding> findings = [];

        new TrainingJob { LikePath = folder["scan.npy"], Steps = 2, MaxMemory = 430_000_000, Folder = folder["run"] }
            .Run(new JobContext { OnFinding = findings.Add });

        using Model general = ModelFile.Bundled("general"), trained = ModelFile.Read(folder["run/checkpoint.safetensors"]);
        Assert.Contains(findings, finding => finding.Text.Contains("slabs of"));
        Assert.False(general.Scheme.get_parameter("blend").equal(trained.Scheme.get_parameter("blend")).all().ToBoolean());
    }
}
