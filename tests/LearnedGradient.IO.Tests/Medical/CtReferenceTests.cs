using static LearnedGradient.IO.Tests.Medical.Samples;

namespace LearnedGradient.IO.Tests.Medical;

/// <summary>Real files. The checksums were computed with pydicom and nibabel.</summary>
public sealed class CtReferenceTests
{
    [ReferenceTheory]
    [InlineData("LittleEndianImplicit")]
    [InlineData("LittleEndianExplicit")]
    [InlineData("BigEndianExplicit")]
    [InlineData("DeflatedExplicitVRLittleEndian")]
    [InlineData("RLELossless")]
    [InlineData("JPEGProcess14")]
    [InlineData("JPEGProcess14SV1")]
    [InlineData("JPEGLSLossless")]
    [InlineData("JPEG2000LosslessOnly")]
    public void One_slice_is_the_same_in_every_syntax(string name)
    {
        CtSlice slice = Assert.Single(ScanQuietly(ReferenceData.PathOf($"dicom/{name}.dcm")));
        Assert.Equal(("2178309", 512, 512, 0.675781), (slice.Subject, slice.Rows, slice.Columns, slice.RowSpacing));
        Assert.Equal(-124656529409, Checksum(slice));
    }

    [ReferenceTheory]
    [InlineData("test/ge", 28, 0.488, 0, -69892323345)]
    [InlineData("train/pcir", 94, 0.488, 0, -82088878143)]
    [InlineData("train/vhp_head.nii.gz", 103, 0.489, 40, -50573320829)]
    [InlineData("train/vhp_female.nii.gz", 85, 1, 40, -17400100628)]
    public void Head_series_match_other_readers(string path, int count, double spacing, int index, double checksum)
    {
        IReadOnlyList<CtSlice> slices = ScanQuietly(ReferenceData.PathOf("heads/" + path));
        Assert.Equal(count, slices.Count);
        Assert.Equal(spacing, slices[index].ColumnSpacing.Value, precision: 3);
        Assert.Equal(checksum, Checksum(slices[index]));
    }

    /// <summary>Weighted by position, so that a flip or a transpose shows.</summary>
    private static double Checksum(CtSlice slice) => slice.Read().Select((value, i) => (double)value * (i % 1009)).Sum();
}
