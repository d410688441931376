using LearnedGradient.IO;

namespace LearnedGradient.Tests;

public sealed class TiffImageTests : TensorTest
{
    [Fact]
    public void A_stack_and_its_numbered_files_are_one_subject_each_with_the_same_grey_values()
    {
        using var folder = new TempFolder();
        Tensor density = arange(12 * 6 * 7, ScalarType.Float32).view(12, 6, 7) / (12 * 6 * 7);
        ArrayFile.Write(folder["ct/rock.tif"], 60000 * density);
        for (int slice = 0; slice < 12; slice++)
            ArrayFile.Write(folder[$"ct/series2/slice{slice}.tiff"], 60000 * density[slice]);

        CtImages images = CtImages.Open(folder["ct"]);

        Assert.Equal((24, 2), (images.Count, images.SubjectCount));
        Assert.Contains(images.Findings, finding => finding.Text.Contains("grey values") && finding.Text.Contains("slice*"));
        for (int slice = 0; slice < 24; slice++)
            Check.Close(density[slice % 12] * images.Read(11).max() / density.max(), images.Read(slice), 1e-5);
        Assert.InRange(images.Read(11).max().ToSingle(), 0.9, 1.2);
    }

    [ReferenceFact]
    public void A_picture_beside_a_DICOM_series_is_passed_over()
    {
        using var folder = new TempFolder();
        ArrayFile.Write(folder["ct/preview.tif"], ones(8, 8));
        File.Copy(ReferenceData.PathOf("heads/test/ge/04.dcm"), folder["ct/04.dcm"]);

        CtImages images = CtImages.Open(folder["ct"]);

        Assert.Equal(1, images.Count);
        Assert.Contains("preview.tif", Assert.Single(images.Warnings));
    }
}
