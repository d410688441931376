namespace LearnedGradient.IO.Tests;

/// <summary>Real scans with no flags, against the figures that their publishers give.</summary>
public sealed class RealScanTests : ScanFixture
{
    [ReferenceTheory]
    [InlineData("tooth.h5", 296)]
    [InlineData("quail.mat", 275)]
    [InlineData("neutron.tif", 244.75)]
    public void The_center_is_found(string name, double center)
    {
        Scan scan = Open(ReferenceData.PathOf($"measured/{name}"));
        Assert.Equal(center, scan.Acquisition.Geometry.Detector.Center, tolerance: 0.5);
        Assert.Empty(scan.Warnings);
    }

    [ReferenceFact]
    public void The_neutron_scan_is_understood_from_its_data_alone()
    {
        Scan scan = Open(ReferenceData.PathOf("measured/neutron.tif"));
        AssertAngles([.. Enumerable.Range(0, 459).Select(view => view * 360.0 / 458)], scan);

        Sinogram sinogram = scan.ReadSinogram(0);
        Assert.StartsWith("214 readings", scan.Repairs[0].Text);
        Assert.Equal(0, sinogram.MeanView()[..30].Average(), tolerance: 0.01);
        foreach (int bad in new[] { 314, 346 })
            Assert.InRange(sinogram.MeanOverViews(view => Math.Abs(sinogram[view, bad] - sinogram[view, bad - 1])), 0, 0.05);
    }

    [ReferenceFact]
    public void The_limited_arc_keeps_the_middle_and_is_warned_of()
    {
        Scan scan = Open(ReferenceData.PathOf("measured/htc_90deg.mat"));
        Assert.Equal((279.5, "mm"), (scan.Acquisition.Geometry.Detector.Center, scan.LengthUnit));
        Assert.Contains("limited-angle scan", Assert.Single(scan.Warnings));
    }

    [ReferenceFact]
    public void A_real_fan_shows_its_direction()
    {
        Scan scan = Open(ReferenceData.PathOf("measured/quail.mat"), new() { Reverse = true });
        Assert.Contains("without ScanOptions.Reverse", Assert.Single(scan.Warnings));
    }
}
