using BitMiracle.LibTiff.Classic;
using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

/// <summary>Scanners' own files. Only Zeiss's has projections, so the others get blank ones of the stated size.</summary>
public sealed class RealScannerTests : ScannerFixture
{
    [ReferenceTheory]
    [InlineData("nikon-new.xtekct", "nikon-new_", 2500, 2000, 2000, 0.049751, -359.856, 1004.2127, 0)]
    [InlineData("nikon-old.xtekct", "nikon-old_", 3142, 2000, 2000, 0.0136092, -365.7329, null, 0)]
    [InlineData("phoenix.pca", "phoenix", 1200, 1900, 1100, 0.0263768, 359.7, 540.098, 0)]
    [InlineData("phoenix-old.pca", "phoenix-old", 2000, 2024, 1600, 0.00559693, 359.82, 791.5, 0)]
    [InlineData("skyscan1172.log", "Control01", 3979, 2672, 4000, 0.00165905, 198.9, 2029.0, 0)]
    [InlineData("skyscan1272.log", "Tooth001~00", 319, 1092, 1632, 0.008559493, 190.8, null, 1)]
    [InlineData("skyscan2214.log", "104016~00", 1104, 972, 1536, 0.013001449, -220.6, null, 2)]
    public void The_geometry_gives_the_vendors_own_voxel_size(
        string name, string prefix, int views, int rows, int columns, double voxel, double end, double? center, int warnings)
    {
        foreach (string file in Directory.GetFiles(Real(""), Path.GetFileNameWithoutExtension(name) + "*"))
            File.Copy(file, Folder[Path.GetFileName(file)]);
        WriteBlanks(prefix, views, rows, columns);

        using StoredScan scan = ScanFile.Open(Folder[name]);
        ScanMetadata stated = scan.Metadata;
        Assert.Equal(new StackShape(rows, views, columns, IsStack: true), scan.Sinograms.Shape);
        Assert.Equal(1, (stated.DetectorSpacing * stated.SourceToAxis / stated.SourceToDetector).Value / voxel, tolerance: 5e-4);
        AssertClose([end, center ?? -1], stated.AnglesDegrees[^1], stated.Center ?? -1);
        Assert.Equal(warnings, scan.Warnings.Count);
        Assert.Equal(name == "phoenix.pca", scan.Description.Contains("phoenix.pcj"));
        Assert.Equal(name == "skyscan1172.log" ? (2, 7) : null, stated.Shifts?[0]);
    }

    [ReferenceFact]
    public void Reads_a_Zeiss_microscopes_parallel_scan()
    {
        using StoredScan scan = ScanFile.Open(Real("zeiss.txrm"));
        float[] top = Slice(scan.Sinograms, 0);
        Assert.Equal(new StackShape(256, 7, 256, IsStack: true), scan.Sinograms.Shape);
        Assert.Equal([10f, 11f, 3f, 10f], [top[0], top[1], top[6 * 256], top[6 * 256 + 1]]);
        Assert.Equal(45.018, scan.Metadata.AnglesDegrees[0], tolerance: 1e-3);
        Assert.Equal(0.15579e-3, scan.Metadata.DetectorSpacing.Value, tolerance: 1e-8);
        AssertClose([-0.25916, -0.244], scan.Metadata.Shifts[0].Cells, scan.Metadata.Shifts[0].Rows);
        Assert.True(scan is { Flats: null, Warnings: [], Metadata: { IsCone: false, SourceToAxis: null } });
        Exercise(Real("zeiss.txrm"));
    }

    [Fact]
    public void Of_Helsinkis_structs_those_with_rows_are_cones()
    {
        using StoredScan cone = ScanFile.Open(Fixture("cone.mat")), fan = ScanFile.Open(Fixture("ctdata.mat"));
        Assert.Equal((true, false), (cone.Metadata.IsCone, fan.Metadata.IsCone));
    }

    private static string Real(string name) => ReferenceData.PathOf($"cone/vendor/{name}");

    /// <summary>Packed, so that each takes a few kilobytes.</summary>
    private void WriteBlanks(string prefix, int views, int rows, int columns)
    {
        using (Tiff tiff = Tiff.Open(Folder["blank"], "w"))
        {
            tiff.SetField(TiffTag.IMAGEWIDTH, columns);
            tiff.SetField(TiffTag.IMAGELENGTH, rows);
            tiff.SetField(TiffTag.ROWSPERSTRIP, rows);
            tiff.SetField(TiffTag.BITSPERSAMPLE, 8);
            tiff.SetField(TiffTag.PHOTOMETRIC, Photometric.MINISBLACK);
            tiff.SetField(TiffTag.COMPRESSION, Compression.ADOBE_DEFLATE);
            tiff.WriteEncodedStrip(0, new byte[rows * columns], rows * columns);
        }

        foreach (int view in Enumerable.Range(1, views))
            File.Copy(Folder["blank"], Folder[$"{prefix}{view:D4}.tif"]);
    }
}
