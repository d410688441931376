using System.IO.Compression;
using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

public sealed class ArchiveScanTests
{
    [Theory]
    [InlineData("one.npz", null, 3, 8, 9, 0)]
    [InlineData("two.npz", "first", 3, 4, 5, 0)]
    [InlineData("two.npz", "second", 1, 4, 5, 0.5)]
    [InlineData("plain.h5", "/run/a", 2, 4, 5, 0)]
    [InlineData("plain.h5", "b", 1, 4, 5, 0)]
    [InlineData("links.h5", "flat", 1, 4, 5, 0)]
    [InlineData("sinogram-order.h5", null, 3, 4, 5, 0)]
    [InlineData("external.h5", null, 3, 4, 5, 0)]
    [InlineData("plain.mat", null, 2, 4, 5, 0)]
    [InlineData("plain.mat", "result.stack", 2, 4, 5, 0)]
    [InlineData("ctdata.mat", "CtData", 1, 4, 5, 0)]
    [InlineData("cone.mat", null, 2, 4, 5, 0)]
    [InlineData("v73.mat", null, 2, 4, 5, 0)]
    public void Finds_the_array_and_keeps_each_value_in_its_place(
        string name, string? array, int slices, int rows, int columns, float offset)
    {
        using StoredScan scan = ScanFile.Open(Fixture(name), array);
        IsRamp(scan.Sinograms, slices, rows, columns, offset);
    }

    [Fact]
    public void Data_Exchange_gives_sinograms_flats_darks_and_geometry()
    {
        using StoredScan scan = ScanFile.Open(Fixture("exchange.h5"));
        IsRamp(scan.Sinograms, 3, 4, 5);
        IsRamp(scan.Flats, 3, 2, 5, offset: 5000);
        IsRamp(scan.Darks, 3, 1, 5, offset: -7);
        Assert.Equal([0, 45, 90, 135], scan.Metadata.AnglesDegrees.Select(angle => Math.Round(angle, 9)));
        Assert.Equal(0.0065, scan.Metadata.DetectorSpacing.Value, tolerance: 1e-12);
        Assert.True(scan.Metadata is { AngleUnitIsStated: true, LengthUnit: "mm", IsLineIntegrals: false });
    }

    [Fact]
    public void NXtomo_sorts_frames_and_their_angles_by_key()
    {
        using StoredScan scan = ScanFile.Open(Fixture("nxtomo.h5"));
        IsRamp(scan.Sinograms, 2, 4, 5);
        IsRamp(scan.Flats, 2, 2, 5, offset: 5000);
        IsRamp(scan.Darks, 2, 1, 5, offset: 7);
        Assert.Equal([10, 20, 30, 40], scan.Metadata.AnglesDegrees);
        Assert.Equal(0.002, scan.Metadata.DetectorSpacing.Value, tolerance: 1e-12);
    }

    [Fact]
    public void CtData_gives_its_fan_with_the_spacing_after_binning()
    {
        using StoredScan scan = ScanFile.Open(Fixture("ctdata.mat"));
        Assert.Equal([0, 0.1, 0.2, 0.3], scan.Metadata.AnglesDegrees);
        Assert.True(scan.Metadata is { DetectorSpacing: 0.02, SourceToAxis: 41.066, SourceToDetector: 55, LengthUnit: "cm" });
    }

    [Fact]
    public void Angles_beside_an_array_are_taken_only_if_they_fit()
    {
        using StoredScan fitting = ScanFile.Open(Fixture("one.npz")), other = ScanFile.Open(Fixture("sinogram-order.h5"));
        Assert.True(fitting.Metadata is { AnglesDegrees: [0, 22.5, .., 157.5], AngleUnitIsStated: false });
        Assert.Null(other.Metadata.AnglesDegrees);
        Assert.Contains("3 angles do not match", Assert.Single(other.Warnings));
    }

    [Theory]
    [InlineData("two.npz", null, "first (3 x 4 x 5, float32), second (4 x 5, float64). Choose with ScanOptions.ArrayName")]
    [InlineData("plain.h5", "run", "run/a (2 x 4 x 5, float16), run/b (4 x 5, uint8)")]
    [InlineData("plain.mat", "stak", "named \"stak\". Choose from: result.stack (4 x 5 x 2, float64)")]
    [InlineData("links.h5", null, "The link data leads nowhere")]
    [InlineData("lzw.tif", "data", "Leave out ScanOptions.ArrayName")]
    public void Does_not_guess_which_array_is_meant(string name, string? array, string message) =>
        Assert.Contains(message, Refusal(Fixture(name), array));

    [Fact]
    public void A_virtual_data_set_gives_its_large_chunks_and_never_zeros_for_a_missing_file()
    {
        using StoredScan scan = ScanFile.Open(Fixture("virtual.h5"), "slow");
        Assert.Equal(Enumerable.Repeat(1f, 600 * 600), Slice(scan.Sinograms, 0));
        Assert.Contains("The file missing.h5 is missing", Refusal(Fixture("virtual.h5"), "orphan"));
    }

    [Theory]
    [InlineData(CompressionLevel.NoCompression)]
    [InlineData(CompressionLevel.Fastest)]
    public void A_large_npz_is_read_in_little_memory_and_in_any_order(CompressionLevel level)
    {
        const int Slices = 65, SliceBytes = 1 << 20;
        using var folder = new TempFolder();
        using (ZipArchive archive = ZipFile.Open(folder["large.npz"], ZipArchiveMode.Create))
        {
            using Stream entry = archive.CreateEntry("stack.npy", level).Open();
            entry.Write(NpyBytes.Of("|u1", $"{Slices}, 1024, 1024", []));
            byte[] slice = new byte[SliceBytes];
            for (; slice[^1] < Slices; slice[^1]++)
                entry.Write(slice);
        }

        long before = GC.GetAllocatedBytesForCurrentThread();
        using StoredScan scan = ScanFile.Open(folder["large.npz"]);
        Assert.Equal([64f, 3], [Slice(scan.Sinograms, 64)[^1], Slice(scan.Sinograms, 3)[^1]]);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 16 * SliceBytes);
    }
}
