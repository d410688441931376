using System.Runtime.InteropServices;
using OpenMcdf;
using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

public sealed class ZeissTests : ScannerFixture
{
    private readonly Dictionary<string, byte[]> streams = [];

    public ZeissTests()
    {
        SetViews(Views);
        Set("ImageInfo/ImageHeight", Rows);
        Set("ImageInfo/imagewidth", Columns);
        Set("ImageInfo/DataType", 5);
        Set("ImageInfo/XrayGeometry", 1);
        Set("ImageInfo/PixelSize", 5f);
        Set("ImageInfo/Angles", -90f, -30f, 30f, 90f);
        Set("ImageInfo/StoRADistance", -20f, -20f, -20f, -20f);
        Set("ImageInfo/DtoRADistance", 60f, 60f, 60f, 60f);
        Set("ReferenceData/Image", Projection(0));
    }

    [Fact]
    public void Reads_the_folder_with_its_flat_and_geometry()
    {
        Set("ReconSettings/CenterShift", 1.5f);
        Set("Alignment/X-Shifts", 1f, -2f, 0f, 0.5f);
        Set("Alignment/Y-Shifts", 0f, 1f, 0f, -1f);
        File.Copy(Save(), Folder["scan_Drift.txrm"]);

        using StoredScan scan = ScanFile.Open(Folder.Root);
        ScanMetadata stated = scan.Metadata;
        IsRamp(scan.Sinograms, Rows, Views, Columns);
        IsRamp(scan.Flats, Rows, 1, Columns);
        AssertAngles([90, 30, -30, -90], scan);
        AssertClose([20, 80, 0.02, 3], stated.SourceToAxis, stated.SourceToDetector, stated.DetectorSpacing, stated.Center);
        Assert.Equal([(-1, 0), (2, -1), (0, 0), (-0.5, 1)], stated.Shifts);
        Assert.True(stated is { IsCone: true, LengthUnit: "mm", IsLineIntegrals: false });
        Assert.Empty(scan.Warnings);
    }

    [Fact]
    public void Views_go_on_in_further_storages_and_lists_that_do_not_fit_are_named()
    {
        SetViews(201);
        Set("ImageInfo/XrayGeometry", 2);
        Set("ReferenceData/Image", 1f);
        using StoredScan scan = ScanFile.Open(Save());
        IsRamp(scan.Sinograms, Rows, 201, Columns);
        AssertClose([0.005], scan.Metadata.DetectorSpacing);
        Assert.True(scan is { Flats: null, Metadata: { IsCone: false, SourceToAxis: null, AnglesDegrees: null, Shifts: null } });
        Assert.Collection(
            scan.Warnings, angles => Assert.Contains("4 finite values for 201", angles), flat => Assert.Contains("flat", flat));
    }

    [Fact]
    public void The_shifts_of_a_parallel_scan_are_undone()
    {
        int[] moves = [0, 2, -1, 1];
        Set("ImageInfo/XrayGeometry", 2);
        Set("ReferenceData/Image", [.. Enumerable.Repeat(1000f, Rows * Columns)]);
        Set("Alignment/X-Shifts", [.. moves.Select(move => (float)-move)]);
        Set("Alignment/Y-Shifts", 0f, 0f, 0f, 0f);
        foreach ((int view, int move) in moves.Index())
        {
            ushort[] shadow =
                [.. Enumerable.Range(0, Rows * Columns).Select(i => (ushort)(i % Columns == 4 + move ? 368 : 1000))];
            Set($"ImageData1/Image{view + 1}", shadow);
        }

        using var scan = Scan.Open(Save(), new() { Center = 4, Stripes = StripeTreatment.Keep, Ignore = Flaws.All });

        Assert.Null(scan.Geometry);
        Assert.All(
            scan.ReadSinogram(1).Values.Index(), ray =>
                Assert.Equal(ray.Index % Columns == 4 ? 1 : 0, ray.Item, tolerance: 0.02));
    }

    [Theory]
    [InlineData("NoOfImages", 5, "states 5 projections, but ImageData1/Image5 is missing")]
    [InlineData("NoOfImages", int.MaxValue, "the limit is")]
    [InlineData("NoOfImages", 0, "no projections")]
    [InlineData("ImageHeight", int.MaxValue, "Crop or bin")]
    [InlineData("DataType", 10, "is not 3 x 10 values of float32")]
    [InlineData("DataType", 3, "DataType 3")]
    [InlineData("MosiacRows", 2, "stitched")]
    public void Says_why_a_scan_cannot_be_read(string name, int value, string message)
    {
        Set($"ImageInfo/{name}", value);
        Assert.Contains(message, Refusal(Save()));
    }

    [Fact]
    public void A_stage_that_rises_evenly_is_a_helix()
    {
        Set("ImageInfo/YPosition", 0f, 10f, 20f, 30f);
        using StoredScan scan = ScanFile.Open(Save());
        AssertClose([0.06], scan.Metadata.HelicalPitch);
    }

    [Fact]
    public void Other_paths_volumes_and_other_OLE_files_are_refused_by_name()
    {
        Set("ImageInfo/YPosition", 0f, 0f, 30f, 30f);
        Assert.Contains("non-circular", Refusal(Save()));
        Set("ImageInfo/AcquisitionMode", 2);
        streams.Remove("ImageInfo/Angles");
        Assert.Contains("reconstructed volume", Refusal(Save()));
        streams.Remove("ImageInfo/NoOfImages");
        Assert.Contains("OLE file", Refusal(Save()));
    }

    [Fact]
    public void Damage_gives_a_result_or_a_message() => Damage.Scramble(File.ReadAllBytes(Save()), path => Exercise(path));

    [Fact]
    public void Flats_that_were_taken_during_the_scan_are_all_used()
    {
        foreach (int flat in Enumerable.Range(0, 3))
            Set($"MultiReferenceData/Image{flat + 1}", Projection(flat));
        using StoredScan scan = ScanFile.Open(Save());
        IsRamp(scan.Flats, Rows, 3, Columns);
    }

    [ReferenceFact]
    public void Several_flats_give_the_sinogram_of_their_mean()
    {
        using Scan one = Real("one"), several = Real("multi");
        Assert.Equal(one.ReadSinogram(0).Values, several.ReadSinogram(0).Values, (a, b) => Math.Abs(a - b) < 1e-4);

        static Scan Real(string kind) => Scan.Open(ReferenceData.PathOf($"files/{kind}-reference.txrm"));
    }

    private void SetViews(int views)
    {
        Set("ImageInfo/NoOfImages", views);
        foreach (int view in Enumerable.Range(0, views))
            Set($"ImageData{view / 100 + 1}/Image{view + 1}", Array.ConvertAll(Projection(view), value => (ushort)value));
    }

    private void Set<T>(string name, params T[] values)
        where T : struct => streams[name] = MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    private string Save()
    {
        using var root = RootStorage.Create(Folder["scan.txrm"]);
        foreach (IGrouping<string, string> group in streams.Keys.GroupBy(name => name.Split('/')[0]))
        {
            Storage storage = root.CreateStorage(group.Key);
            foreach (string name in group)
            {
                using CfbStream stream = storage.CreateStream(name.Split('/')[1]);
                stream.Write(streams[name]);
            }
        }

        return Folder["scan.txrm"];
    }
}
