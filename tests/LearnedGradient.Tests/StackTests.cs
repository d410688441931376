using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>Stacks whose slices are neighbours in one object, from files to volumes.</summary>
public sealed class StackTests : IDisposable
{
    private const double FarAway = 1e6;

    private static readonly ScanOptions Stated = new() { ArcDegrees = 180, Center = 23.5, RollDegrees = 0 };

    private readonly DisposeScope scope = NewDisposeScope();
    private readonly TempFolder folder = new();

    public void Dispose()
    {
        scope.Dispose();
        folder.Dispose();
    }

    [Fact]
    public void Neighbours_improve_the_default_and_separate_slices_are_lone_ones()
    {
        (Tensor data, Tensor truth) = BallScan(slices: 30);
        using Model general = ModelFile.Bundled("general");
        using Scan together = Open(data, Stated), apart = Open(data, Stated with { SeparateSlices = true });

        Tensor joined = new ReconstructionJob().ToTensor(together), lone = new ReconstructionJob().ToTensor(apart);

        Check.Close(new LearnedReconstructor(general, apart.Acquisition).Reconstruct(apart.Read(0, 30)), lone, 1e-4);
        Assert.InRange(Check.Norm(joined - truth) / Check.Norm(lone - truth), 0, 0.9);
        Assert.Null(together.Geometry);
    }

    [Theory]
    [InlineData("object", true)]
    [InlineData("unrelated", false)]
    [InlineData("repeated", false)]
    public void The_data_tell_whether_sinograms_are_neighbours_and_the_options_overrule(string kind, bool areNeighbours)
    {
        for (int seed = 0; seed < 6; seed++)
        {
            var random = new Random(seed);
            var geometry = new ParallelBeam(Angles.Even(24, 0, 7.5), new Detector(48));
            Tensor Phantom() => new RayTransform(geometry).Apply(Phantoms.RandomEllipses(geometry.Image, random));
            Tensor data = kind == "object" ? BallScan(slices: 14 + 4 * seed).Data
                : kind == "unrelated" ? stack(Enumerable.Range(0, 6 + 4 * seed).Select(_ => Phantom()))
                : Phantom() + 0.2 * Check.Normal(seed, 6 + 4 * seed, 24, 48);

            Assert.Equal(areNeighbours, HasNeighbours(data, Stated));
            Assert.False(HasNeighbours(data, Stated with { SeparateSlices = true }));
            Assert.True(HasNeighbours(data.transpose(0, 1).contiguous(), Stated with { Projections = true }));
            Assert.True(HasNeighbours(
                data, Stated with { AsVolume = true, Beam = BeamKind.Fan, SourceToAxis = 400, SourceToDetector = 400 }));
        }

        bool HasNeighbours(Tensor data, ScanOptions options)
        {
            using Scan scan = Open(data, options);
            return scan.System().Neighbours is not null;
        }
    }

    [Fact]
    public void Slabs_leave_no_seam_and_do_not_depend_on_where_a_run_starts()
    {
        (Tensor data, Tensor truth) = BallScan(slices: 30);
        using Scan scan = Open(data, Stated);
        using Model general = ModelFile.Bundled("general");
        var method = new GuardedReconstructor(scan.System(), LearnedReconstructor.AlgorithmFor(general));
        Block[] Plan(int first, long bytes) => method.Plan(new(first, 30), bytes, ranks: 1).Blocks;
        Tensor Solve(Block[] slabs) => cat([.. slabs.Select(slab => method.Reconstruct(slab, data.Part(slab.Rows)))]);
        Block[] usual = Plan(0, long.MaxValue), thin = Plan(0, method.BlockOf(new(9, 17)).Bytes);

        double whole = Check.Norm(method.Reconstruct(data) - truth);

        Assert.True(thin.Length > usual.Length && usual.Length > 1);
        Assert.All([usual, thin], slabs => Assert.InRange(Check.Norm(Solve(slabs) - truth) / whole, 0.85, 1.05));
        Check.Close(Solve(usual)[19..], Solve(Plan(19, long.MaxValue)), 0);
    }

    [Fact]
    public void Truncated_and_cropped_slices_keep_their_safeguards_among_neighbours()
    {
        (Tensor data, Tensor truth) = BallScan(slices: 12);
        ScanOptions narrow = Stated with { Center = 12.5, Size = (14, 14) };
        using Scan together = Open(data.narrow(2, 11, 26).contiguous(), narrow);
        using Scan apart = Open(data.narrow(2, 11, 26).contiguous(), narrow with { SeparateSlices = true });
        double Error(Scan scan) => Check.Norm(new ReconstructionJob().ToTensor(scan) - truth.narrow(1, 17, 14).narrow(2, 17, 14));

        Assert.NotNull(together.System().Neighbours);
        Assert.InRange(Error(together) / Error(apart), 0, 1);
    }

    [Fact]
    public void A_model_without_neighbours_keeps_taking_a_slice_at_a_time()
    {
        using Scan together = Open(BallScan(slices: 16).Data, Stated);
        var job = new ReconstructionJob { Method = new LearnedMethod { Model = ModelFile.Find("ellipses-large") } };
        using Model model = ModelFile.Bundled("ellipses-large");

        Assert.NotNull(together.System().Neighbours);
        Check.Close(new LearnedReconstructor(model, together.Acquisition)
            .Reconstruct(together.Read(3)), job.ToTensor(together)[3..4], 1e-4);
    }

    [Fact]
    public void An_evaluation_scores_what_a_reconstruction_gives()
    {
        (Tensor data, Tensor truth) = BallScan(slices: 14);
        ArrayFile.Write(folder["truth.npy"], truth);
        using Scan scan = Open(data, Stated);

        Score score = new EvaluationJob().AgainstTruth(scan, folder["truth.npy"]).Scores[0].Score;

        Assert.Equal(Metrics.Psnr(new ReconstructionJob().ToTensor(scan), truth), score.Psnr!.Value, 0.01);
    }

    [Fact]
    public void A_parallel_stack_as_a_volume_is_projected_by_the_operators_of_its_slices()
    {
        (Tensor data, Tensor truth) = BallScan(slices: 20);
        using Scan scan = Open(data, Stated with { AsVolume = true });
        var cost = new BlockCost(0, 0, 0) { Extends = true, Overlap = 2 };
        var slab = (VolumeSystem)scan.System().Part(scan.System().BlockOf(new(6, 11), cost), cost).System;
        Tensor part = Check.Normal(1, [.. slab.Images.Shape]);

        Check.Close(
            new VolumeTransform(slab.Geometry).Apply(part), Assert.IsType<SliceBySlice>(slab.Projection()).Apply(part), 1e-4);
        Check.Close(scan.System().Projection().Apply(truth), data, 0.1);
    }

    private static (Tensor Data, Tensor Truth) BallScan(int slices)
    {
        var cone = new ConeBeam(Angles.Even(24, 0, 7.5), new FlatPanel(48, slices), FarAway, FarAway);
        return (Balls.Detailed.Scan(cone) + 0.6 * Check.Normal(1, slices, 24, 48), Balls.Detailed.Draw(cone.Volume));
    }

    private Scan Open(Tensor data, ScanOptions options)
    {
        string path = folder[$"{Guid.NewGuid()}.npy"];
        ArrayFile.Write(path, data);
        return Scan.Open(path, options);
    }
}
