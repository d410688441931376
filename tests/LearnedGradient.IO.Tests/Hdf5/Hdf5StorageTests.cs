using static LearnedGradient.IO.Tests.Hdf5Fixtures;
using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

public sealed class Hdf5StorageTests
{
    [Theory]
    [InlineData("contiguous", "compact", "named_type", "five_axes", "crowd/member_number_60a")]
    [InlineData("single_plain", "single_packed", "implicit")]
    [InlineData("fixed_plain", "fixed_packed", "many_fixed")]
    [InlineData("first_plain", "first_packed", "middle_plain", "middle_packed", "last_plain", "last_packed", "many_first")]
    [InlineData("tree_plain", "tree_packed", "many_tree")]
    public void Every_layout_and_index_keeps_each_value_in_its_place(params string[] arrays)
    {
        foreach (string file in new[] { "layouts-old.h5", "layouts-new.h5" })
        {
            Assert.All(arrays, array =>
            {
                using StoredScan scan = Open(file, array);
                IsRamp(scan.Sinograms, 5, 15, 14);
                Assert.Empty(scan.Warnings);
            });
        }
    }

    [Theory]
    [InlineData("layouts-old.h5")]
    [InlineData("layouts-new.h5")]
    public void Chunks_that_were_never_written_give_the_fill_value_and_a_warning(string file)
    {
        using StoredScan scan = Open(file, "sparse");
        Assert.Equal([0, 1, 2, 30, 31, 32], Slice(scan.Sinograms, 139998));
        Assert.All([0, 131100, 139999], slice => Assert.Equal([7, 7, 7, 7, 7, 7], Slice(scan.Sinograms, slice)));
        Assert.Contains("lacks frames 0 to 139997, 139999.", Assert.Single(scan.Warnings));
    }

    [Fact]
    public void Values_may_lie_in_raw_files()
    {
        using StoredScan scan = Open("raw-files.h5");
        IsRamp(scan.Sinograms, 5, 15, 14);
    }

    [Theory]
    [InlineData("interleaved")]
    [InlineData("modules")]
    [InlineData("pages")]
    [InlineData("frames")]
    [InlineData("converted")]
    [InlineData("channel")]
    [InlineData("thinned")]
    [InlineData("nested")]
    [InlineData("growing")]
    [InlineData("numbered")]
    [InlineData("moved")]
    [InlineData("moved_link")]
    public void A_virtual_data_set_gives_the_values_of_its_sources(string array)
    {
        foreach (string file in new[] { "virtual-old.h5", "virtual-new.h5" })
        {
            using StoredScan scan = Open(file, array);
            IsRamp(scan.Sinograms, 6, 4, 5);
            Assert.Empty(scan.Warnings);
            float[] across = Slice(ScanFile.AsProjections(scan.Sinograms), 2);
            Assert.Equal([60f, 1060, 2060, 3060, 4060, 5060], across.Chunk(5).Select(row => row[0]));
        }
    }

    [Fact]
    public void Frames_that_no_source_covers_give_the_fill_value_and_a_warning()
    {
        using StoredScan scan = Open("virtual-new.h5", "unmapped");
        Assert.Equal([2094, 9], [Slice(scan.Sinograms, 2)[^1], Slice(scan.Sinograms, 3)[^1]]);
        Assert.Contains("lacks frames 3 to 5.", Assert.Single(scan.Warnings));
    }

    [Theory]
    [InlineData("circular", "form a loop")]
    [InlineData("misnamed", "There is no absent in")]
    [InlineData("short", "is only 3 x 4 x 5")]
    public void A_source_that_cannot_serve_is_named(string array, string message) =>
        Assert.Contains(message, Refusal(PathOf("virtual-new.h5"), array));

    [Fact]
    public void An_absolute_link_finds_its_file_beside_the_scan_or_names_it()
    {
        using (StoredScan scan = Open("parts/moved.h5"))
            IsRamp(scan.Sinograms, 3, 4, 5);

        using var folder = new TempFolder();
        File.Copy(PathOf("parts/moved.h5"), folder["moved.h5"]);
        Assert.Contains("exchange/data leads nowhere. The file /beamline/frames.h5 is missing.", Refusal(folder["moved.h5"]));
        Assert.Contains("/beamline/frames.h5 is missing", Refusal(folder["moved.h5"], "data"));

        File.WriteAllText(folder["frames.h5"], "Not Found");
        Assert.Contains($"{folder["frames.h5"]} is damaged", Refusal(folder["moved.h5"]));
    }

    [Fact]
    public void A_relative_source_is_not_confused_with_a_namesake_in_another_folder()
    {
        using var folder = new TempFolder();
        File.Copy(PathOf("virtual-new.h5"), folder["virtual.h5"]);
        File.Copy(PathOf("parts/sources.h5"), folder["sources.h5"]);
        Assert.Contains("lacks frames 0 to 5. The file parts/sources.h5 is missing.", Refusal(folder["virtual.h5"], "nested"));
    }

    [Theory]
    [InlineData("layouts-old.h5", "tree_packed")]
    [InlineData("layouts-new.h5", "many_first")]
    [InlineData("layouts-new.h5", "many_tree")]
    [InlineData("nxtomo.h5", "lost_dark")]
    [InlineData("nxtomo.h5", "about_both")]
    public void Damage_gives_a_result_or_a_message(string file, string array) =>
        Damage.Scramble(File.ReadAllBytes(PathOf(file)), path => Exercise(path, array), trials: 600);
}
