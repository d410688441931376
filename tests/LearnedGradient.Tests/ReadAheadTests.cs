using System.Collections.Concurrent;
using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>The next block is read while this one is reconstructed.</summary>
public class ReadAheadTests : TensorTest
{
    private const int Slices = 6;

    // Only a test that fails waits this long.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    [Fact]
    public void A_block_that_waits_for_the_next_one_to_be_read_is_not_stuck()
    {
        using var hasRead = new BlockingCollection<int>();
        (Tensor data, Tensor written) = Stream(hasRead.Add, slice =>
        {
            for (int row = -1; slice < Slices - 1 && row <= slice;)
                Assert.True(hasRead.TryTake(out row, Patience));
        });

        Check.Close(data, written, 0);
    }

    [Fact]
    public void A_row_that_fails_ahead_fails_in_its_turn_with_its_own_error()
    {
        List<int> solved = [];
        Assert.Throws<InvalidDataException>(() => Stream(row => _ = row == 3 ? throw new InvalidDataException() : 0, solved.Add));
        Assert.Equal([0, 1, 2], solved);
    }

    /// <summary>Blocks of one square sinogram, through a method that returns its data.</summary>
    private static (Tensor Data, Tensor Written) Stream(Action<int> onRead, Action<int> onSolve)
    {
        using var folder = new TempFolder();
        var geometry = new ParallelBeam(Angles.Even(32, 0, 180.0 / 32), new Detector(32));
        ArrayFile.Write(folder["scan.npy"], new RayTransform(geometry).Apply(
            stack(Enumerable.Range(0, Slices).Select(seed => Phantoms.RandomEllipses(geometry.Image, new Random(seed))))));
        using Scan scan = Scan.Open(folder["scan.npy"], new() { ArcDegrees = 180, Center = 15.5, SeparateSlices = true });

        int solves = 0;
        var method = new GuardedReconstructor(scan.System(), new(Flaws.None, new(4, 4, 4), _ => (rows, _) =>
        {
            onSolve(solves++);
            return rows.clone();
        }));
        var plan = new BlockPlan([.. Enumerable.Range(0, Slices).Select(slice => method.BlockOf(Extent.Of(slice, 1)))], 1, false);
        float[] written = new float[Slices * 32 * 32];
        var sink = new SliceSink((slice, values) => values.CopyTo(written.AsSpan(slice * values.Length)), null);
        new BlockStream(scan, method, plan, new SliceReview(scan, measuresFit: false), sink, new JobContext())
        {
            Read = row =>
            {
                onRead(row);
                return scan.ReadSinogram(row);
            },
        }.Run();
        return (scan.Read(0, Slices), Tensors.From(written, Slices, 32, 32));
    }
}
