using System.Text.Json.Nodes;
using static LearnedGradient.IO.Tests.Volumes;

namespace LearnedGradient.IO.Tests;

public sealed class FolderOutputTests : IDisposable
{
    private static readonly StackShape Shape = new(3, 2, 4, IsStack: true);

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_folder_replaces_an_earlier_result_whole_and_only_when_it_is_complete()
    {
        Directory.CreateDirectory(folder["v"]);
        Write(new(folder["v/"], Shape), Ramp);
        File.WriteAllText(folder["v/.DS_Store"], "");
        string[] before = Contents(folder.Root);

        var shorter = new OutputRequest(folder["v/"], Shape with { Slices = 2 });
        using (ISliceWriter writer = OutputFile.Create(shorter))
            writer.WriteUpTo(2, Shape, Speckle);
        Assert.Equal(before, Contents(folder.Root));

        Write(shorter, Speckle);
        Assert.Equal([".lgd-files", "slice_0000.tif", "slice_0001.tif"], Names(folder["v"]));
        Assert.Equal(["v"], Names(folder.Root));
    }

    [Theory]
    [InlineData("v/", "slice_0003.tif", true)]
    [InlineData("v/", "slice_0000.tif", false)]
    [InlineData("v.zarr", "labels/.zgroup", true)]
    [InlineData("v.zarr/", "0/0/notes.txt", true)]
    public void A_folder_with_a_file_of_the_users_is_refused(string name, string usersFile, bool holdsEarlierResult)
    {
        var output = new OutputRequest(folder[name], Shape);
        if (holdsEarlierResult)
            Write(output, Ramp);
        AtomicFile.WriteText(Path.Combine(folder[name], usersFile), "mine");

        string[] before = Contents(folder.Root);
        Assert.Contains($"holds {usersFile.Split('/')[0]}", Refusal(output));
        Assert.Equal(before, Contents(folder.Root));
    }

    [Fact]
    public void A_file_that_arrives_during_the_run_is_kept_and_so_is_the_result()
    {
        using (ISliceWriter writer = OutputFile.Create(folder["v/"], Shape))
        {
            writer.WriteUpTo(3, Shape, Ramp);
            AtomicFile.WriteText(folder["v/notes.txt"], "mine");
            Assert.Contains("v.2 instead", Assert.Throws<InvalidInputException>(writer.Commit).Message);
        }

        Assert.Equal(["v", "v.2"], Names(folder.Root));
        Assert.Equal(["notes.txt"], Names(folder["v"]));
        Assert.Contains("slice_0002.tif", Names(folder["v.2"]));
    }

    [Fact]
    public void A_file_is_not_replaced_by_a_folder()
    {
        File.WriteAllText(folder["v.zarr"], "mine");
        Assert.Contains("This is a file", Refusal(new(folder["v.zarr"], Shape)));
    }

    [Fact]
    public void The_current_folder_is_not_replaced() => Assert.Contains("the current folder", Refusal(new("./", Shape)));

    [Fact]
    public void A_Zarr_halves_until_a_level_is_small_and_averages_the_voxels_that_exist()
    {
        var shape = new StackShape(3, 1, 259, IsStack: true);
        Write(new(folder["v.ome.zarr"], shape) { PixelSize = 2, SliceDistance = 5, Provenance = Provenance }, Ramp);

        // Slices 0 and 1 are averaged and slice 2 is alone, as is column 258.
        float[] row = [.. Enumerable.Range(0, 129).Select(column => 2 * column + 0.5f), 258];
        Assert.Equal(
            NpyBytes.Floats([.. row.Select(value => value + 500), .. row.Select(value => value + 2000)]),
            File.ReadAllBytes(folder["v.ome.zarr/1/0/0/0"]));

        JsonNode attributes = JsonNode.Parse(File.ReadAllText(folder["v.ome.zarr/.zattrs"]));
        JsonArray levels = attributes["multiscales"][0]["datasets"].AsArray();
        Assert.Equal(2, levels.Count);
        Assert.Equal(
            """[{"type":"scale","scale":[10,2,4]},{"type":"translation","translation":[2.5,0,1]}]""",
            levels[1]["coordinateTransformations"].ToJsonString());
        Assert.Equal(Provenance["command"], (string)attributes["provenance"]["command"]);
    }

    [Theory]
    [InlineData("v.tif")]
    [InlineData("v.h5")]
    [InlineData("v.nii.gz")]
    [InlineData("v.zarr")]
    [InlineData("v/")]
    public void A_slice_allocates_far_less_than_its_size(string name)
    {
        var shape = new StackShape(5, 512, 512, IsStack: true);
        float[] slice = Speckle(shape, 0);
        using ISliceWriter writer = OutputFile.Create(new(folder[name], shape) { Bits = 16, Window = new(0, 1) });
        writer.Write(slice);

        long before = GC.GetAllocatedBytesForCurrentThread();
        writer.WriteUpTo(5, shape, (_, _) => slice);
        Assert.InRange((GC.GetAllocatedBytesForCurrentThread() - before) / 4, 0, 32_000);
    }
}
