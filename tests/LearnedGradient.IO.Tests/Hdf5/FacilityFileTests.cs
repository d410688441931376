using static LearnedGradient.IO.Tests.BeamlineLayoutTests;
using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

/// <summary>Outside files in the layouts that beamlines write. Most hold one plain file's values; the sums are h5py's.</summary>
public sealed class FacilityFileTests
{
    [ReferenceTheory]
    [InlineData("ref.nx", null)]
    [InlineData("esrf_sample_px.nx", null)]
    [InlineData("esrf_flipped.nx", null)]
    [InlineData("esrf_flipped_ry.nx", null)]
    [InlineData("vds_moved.nx", null)]
    [InlineData("dls_moved.nxs", null)]
    [InlineData("vds_i4_over_f4.nx", null)]
    [InlineData("max_rows.h5", null)]
    [InlineData("latest_ea_mid.h5", null)]
    [InlineData("bitshuffle.h5", null)]
    [InlineData("lz4.h5", null)]
    [InlineData("blosc-lz4.h5", null)]
    [InlineData("blosc-zstd.h5", null)]
    [InlineData("lzf.h5", null)]
    [InlineData("vds_no_darks.nx", "vds_no_darks/scan0.h5 is missing")]
    [InlineData("lost_angles.nx", "panda.h5 is missing")]
    [InlineData("zero_flat_no_dark.h5", "all zero")]
    public void Gives_the_values_of_the_plain_file(string name, string? warning)
    {
        using StoredScan plain = Open("ref.h5"), scan = Open(name);
        Assert.Equal(All(plain.Sinograms), All(scan.Sinograms));
        Warns(scan, warning);
        if (warning is null)
        {
            Assert.Equal([.. All(plain.Flats), .. All(plain.Darks)], All(scan.Flats).Concat(All(scan.Darks)));
            Assert.Equal(plain.Metadata.AnglesDegrees, scan.Metadata.AnglesDegrees);
        }
    }

    [ReferenceFact]
    public void Names_what_is_missing()
    {
        Assert.Contains("vds_no_last/scan4.h5 is missing", Refusal(ReferenceData.PathOf("facility/vds_no_last.nx")));
        using StoredScan scan = Open("lost_flats.h5");
        Assert.Collection(
            scan.Warnings, flats => Assert.Contains("flats.h5", flats), darks => Assert.Contains("darks.h5", darks));
    }

    [ReferenceFact]
    public void Takes_what_the_metadata_state()
    {
        using StoredScan dark = Open("aps_dark_value.h5"), flat = Open("aps_flat_value.h5"), sample = Open("esrf_sample_px.nx");
        Assert.Equal([3000f, 13000], [All(dark.Darks).Distinct().Single(), All(flat.Flats).Distinct().Single()]);
        Assert.Equal(0.00065, sample.Metadata.DetectorSpacing.Value, tolerance: 1e-12);
        Assert.All(["aps_no_theta.h5", "nan_one.nx"], name =>
        {
            using StoredScan scan = Open(name);
            Assert.Equal(89 * 2.4, scan.Metadata.AnglesDegrees[^1], tolerance: 1e-9);
        });
    }

    [ReferenceFact]
    public void Reads_large_virtual_chunks_and_a_chunk_that_skipped_its_filter()
    {
        using StoredScan big = Open("vds_big.nx"), masked = Open("mask.h5");
        Assert.Equal(61509881000, All(big.Sinograms).Sum(value => (double)value));
        Assert.Equal(3819.871189415455, All(masked.Sinograms).Sum(value => (double)value), tolerance: 1e-6);
    }

    [ReferenceFact]
    public void The_dendrites_angles_are_in_radians_by_their_name()
    {
        using StoredScan scan = ScanFile.Open(ReferenceData.PathOf("measured/dendrite.mat"));
        Assert.True(scan.Metadata is { AnglesDegrees.Length: 360, AngleUnitIsStated: true });
        Assert.Equal(16919.96125424, scan.Metadata.AnglesDegrees[^1], tolerance: 1e-6);
    }

    private static StoredScan Open(string name) => ScanFile.Open(ReferenceData.PathOf($"facility/{name}"));

    private static float[] All(ISliceReader reader) =>
        [.. Enumerable.Range(0, reader.Shape.Slices).SelectMany(slice => Slice(reader, slice))];
}
