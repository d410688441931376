using static LearnedGradient.IO.Tests.Volumes;

namespace LearnedGradient.IO.Tests;

public sealed class ResumeTests : IDisposable
{
    /// <summary>Odd and wide, so that a Zarr has three levels, each with a slice that has no partner.</summary>
    private static readonly StackShape Shape = new(21, 5, 515, IsStack: true);

    private readonly TempFolder folder = new(), other = new();

    public static TheoryData<string, int, bool> EveryWriter()
    {
        TheoryData<string, int, bool> writers = new() { { "v.npy", 32, false }, { "v.mrc", 32, false } };
        foreach (string name in new[] { "v.tif", "v.nii", "v.nii.gz", "v.h5", "v.zarr", "v/" })
        {
            writers.Add(name, 32, false);
            writers.Add(name, 16, false);
            writers.Add(name, 16, true);
        }

        return writers;
    }

    public void Dispose()
    {
        folder.Dispose();
        other.Dispose();
    }

    [Theory]
    [MemberData(nameof(EveryWriter))]
    public void A_run_that_is_stopped_again_and_again_gives_the_bytes_of_an_unbroken_one(string name, int bits, bool hasWindow)
    {
        OutputRequest output = Request(name) with { Bits = bits, Window = hasWindow ? new(0, 1) : null, Provenance = Provenance };
        IReadOnlyList<string> warnings = Write(output with { Path = other[name], ResumeKey = null }, Speckle);

        int saved = 0;
        foreach (int next in new[] { 1, 7, 16, 18, 21 })
        {
            using ISliceWriter writer = OutputFile.Create(output);
            Assert.Equal(saved, writer.Written);
            writer.WriteUpTo(saved = next, Shape, Speckle);
            writer.Checkpoint();

            // What follows a checkpoint may reach the disk in any state.
            writer.WriteUpTo(Math.Min(next + 3, Shape.Slices), Shape, Ramp);
            output = output with { Resume = true, Provenance = new Dictionary<string, string> { ["command"] = "lgd --resume" } };
        }

        Assert.All(Names(folder.Root), entry => Assert.StartsWith(".", entry));
        Assert.Equal(warnings, Write(output, Speckle));
        Assert.Equal(Contents(other.Root), Contents(folder.Root));
        Assert.Equal([name.TrimEnd('/')], Names(folder.Root));
    }

    [Theory]
    [MemberData(nameof(EveryWriter))]
    public async Task Until_a_checkpoint_there_is_one_partial_which_a_signal_deletes(string name, int bits, bool hasWindow)
    {
        using ISliceWriter writer = OutputFile.Create(Request(name) with { Bits = bits, Window = hasWindow ? new(0, 1) : null });
        await Task.Run(() => writer.WriteUpTo(3, Shape, Speckle));
        Assert.Equal([$".{name.TrimEnd('/')}.partial"], Names(folder.Root));

        writer.Abandon();
        Assert.Throws<OperationCanceledException>(() => writer.Write(Speckle(Shape, 3)));
        writer.Checkpoint();
        Assert.Empty(Names(folder.Root));
    }

    [Fact]
    public void A_signal_spares_checkpointed_work_and_a_finished_result()
    {
        using ISliceWriter first = OutputFile.Create(Request("v.tif"));
        first.WriteUpTo(4, Shape, Speckle);
        first.Checkpoint();
        first.Abandon();

        using ISliceWriter second = OutputFile.Create(Request("v.tif") with { Resume = true });
        Assert.Equal(4, second.Written);
        second.WriteUpTo(Shape.Slices, Shape, Speckle);
        second.Commit();
        second.Abandon();
        Assert.Equal(["v.tif"], Names(folder.Root));
    }

    [Fact]
    public void Without_a_key_a_checkpoint_keeps_nothing()
    {
        Stop(Request("v.tif") with { ResumeKey = null });
        Assert.Empty(Names(folder.Root));
    }

    [Theory]
    [InlineData("v.tif", 32)]
    [InlineData("v.tif", 16)]
    [InlineData("v.zarr", 32)]
    public void A_second_run_is_refused_and_harms_nothing(string name, int bits)
    {
        Write(Request(name) with { Path = other[name], Bits = bits }, Speckle);
        using ISliceWriter writer = OutputFile.Create(Request(name) with { Bits = bits });
        writer.WriteUpTo(4, Shape, Speckle);
        Assert.Contains("Another run is writing", Refusal(Request(name) with { ResumeKey = "other" }));

        writer.WriteUpTo(Shape.Slices, Shape, Speckle);
        writer.Commit();
        Assert.Equal(Contents(other.Root), Contents(folder.Root));
    }

    [Theory]
    [InlineData("v.h5")]
    [InlineData("v/")]
    public void Checkpointed_work_is_neither_lost_nor_mixed_with_another_run(string name)
    {
        OutputRequest output = Request(name), resumed = output with { Resume = true };
        Stop(output);
        string[] before = Contents(folder.Root);
        string partial = folder[$".{name.TrimEnd('/')}.partial"];

        Assert.Contains($"after 5 of 21 slices. Continue it with ReconstructionJob.Resume, or delete {partial}", Refusal(output));
        Assert.Matches("began with another scan or other options.*Job.Resume", Refusal(resumed with { ResumeKey = "other" }));
        Assert.Contains("other options", Refusal(resumed with { Bits = 16 }));
        Assert.Equal(before, Contents(folder.Root));

        PartialOutput.TryDelete(partial);
        using (ISliceWriter writer = OutputFile.Create(resumed))
            Assert.Equal(0, writer.Written);
        Assert.Empty(Names(folder.Root));
    }

    [Theory]
    [InlineData("v.tif", 32, 32)]
    [InlineData("v.tif", 32, 16)]
    [InlineData("v.tif", 16, 32)]
    [InlineData("v.zarr", 32, 32)]
    public void Another_run_replaces_unfinished_work(string name, int bitsBefore, int bits)
    {
        Stop(Request(name) with { Bits = bitsBefore });
        OutputRequest output = Request(name) with { Shape = new(2, 3, 4, IsStack: true), Bits = bits, ResumeKey = "other" };
        Write(output, Ramp);
        Write(output with { Path = other[name] }, Ramp);
        Assert.Equal(Contents(other.Root), Contents(folder.Root));
    }

    [Theory]
    [InlineData("v.h5", ".v.h5.partial")]
    [InlineData("v.nii.gz", ".v.nii.gz.partial")]
    [InlineData("v.tif", ".v.tif.journal")]
    [InlineData("v/", ".v.partial/result/slice_0002.tif")]
    [InlineData("v.zarr", ".v.zarr.partial/result/1/0/0/1")]
    public void Damaged_work_is_not_resumed(string name, string damaged)
    {
        Stop(Request(name));
        File.WriteAllBytes(folder[damaged], File.ReadAllBytes(folder[damaged])[..^2]);
        Assert.Matches(@"unfinished result is damaged: .* Delete .*\.partial", Refusal(Request(name) with { Resume = true }));
    }

    [Fact]
    public void An_abandoned_file_is_gone_at_once()
    {
        using var file = new AtomicFile(folder["a.csv"]);
        file.Stream.Write("a"u8);
        file.Abandon();
        Assert.Empty(Names(folder.Root));
    }

    private static void Stop(OutputRequest output)
    {
        using ISliceWriter writer = OutputFile.Create(output);
        writer.WriteUpTo(5, Shape, Speckle);
        writer.Checkpoint();
    }

    private OutputRequest Request(string name) => new(folder[name], Shape) { ResumeKey = "key" };
}
