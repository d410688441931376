using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

/// <summary>Real scanners' files. The expected values were read with h5py, SciPy and tifffile.</summary>
public sealed class MeasuredScanTests
{
    [ReferenceFact]
    public void Reads_the_tooth_with_its_flats_darks_and_angles()
    {
        using StoredScan scan = Open("tooth.h5");
        Assert.Equal(new StackShape(2, 181, 640, IsStack: true), scan.Sinograms.Shape);
        Assert.Equal(new StackShape(2, 10, 640, IsStack: true), scan.Flats.Shape);
        Assert.Equal([6396.0f, 27220.25f, 102.25f], [Sample(scan.Sinograms), Sample(scan.Flats), Sample(scan.Darks)]);
        Assert.Equal(180 * 180 / 181.0, scan.Metadata.AnglesDegrees[^1], tolerance: 1e-9);
        Assert.True(scan.Metadata is { AngleUnitIsStated: true, IsLineIntegrals: false, SourceToAxis: null });
    }

    [ReferenceTheory]
    [InlineData("quail.mat", 720, 552, 2.46531963, 0, 359.5, 252, 420)]
    [InlineData("htc_90deg.mat", 181, 560, 1.58278692, 75, 165, 410.66, 553.74)]
    public void Reads_Helsinki_scans_with_their_geometry(
        string name, int views, int cells, double sample, double firstAngle, double lastAngle, double toAxis, double toDetector)
    {
        using StoredScan scan = Open(name);
        ScanMetadata stated = scan.Metadata;
        Assert.Equal(new StackShape(1, views, cells, IsStack: false), scan.Sinograms.Shape);
        Assert.Equal(sample, Sample(scan.Sinograms), tolerance: 1e-6);
        Assert.Equal((firstAngle, lastAngle), (stated.AnglesDegrees[0], stated.AnglesDegrees[^1]));
        Assert.Equal([0.2, toAxis, toDetector], [stated.DetectorSpacing, stated.SourceToAxis, stated.SourceToDetector]);
        Assert.True(stated is { LengthUnit: "mm", AngleUnitIsStated: true, IsLineIntegrals: true });
    }

    [ReferenceFact]
    public void Reads_the_neutron_sinogram()
    {
        using StoredScan scan = Open("neutron.tif");
        Assert.Equal(new StackShape(1, 459, 503, IsStack: false), scan.Sinograms.Shape);
        Assert.Equal(27872, Sample(scan.Sinograms));
    }

    private static StoredScan Open(string name) => ScanFile.Open(ReferenceData.PathOf($"measured/{name}"));

    /// <summary>View 7, cell 300 of the last slice.</summary>
    private static float Sample(ISliceReader reader) => Slice(reader, reader.Shape.Slices - 1)[7 * reader.Shape.Columns + 300];
}
