namespace LearnedGradient.IO.Tests;

public class ImageCollectionTests
{
    [Fact]
    public void Validation_takes_whole_subjects_and_nothing_is_read_to_split()
    {
        int[] sizes = [50, 3, 40, 8, 30, .. Enumerable.Range(51, 25)];
        var all = new CtImages([.. sizes.SelectMany(size => Enumerable.Range(0, size).Select(_ =>
            new CtSlice(() => throw new InvalidOperationException())
            {
                Path = "", Subject = $"{size}", Rows = 1, Columns = 1,
            }))]);

        (CtImages training, CtImages validation) = all.Split();

        Assert.Equal((1665, 27), (training.Count, training.SubjectCount));
        Assert.Equal((41, 3), (validation.Count, validation.SubjectCount));
    }

    [Fact]
    public void Density_in_a_format_for_Hounsfield_units_stays_density()
    {
        var slice = new CtSlice(() => [0, 1, 2.5f, 0])
        {
            Path = "",
            Subject = "",
            Rows = 2,
            Columns = 2,
            Values = ValueUnit.Hounsfield,
        };
        Assert.Equal([0, 1, 2.5f, 0], new CtImages([slice]).Load(0, new ImageGrid(2, 2)).ToFloats());
    }

    [Theory]
    [InlineData(1.0, 0.5)]
    [InlineData(0.2, 0.25)]
    [InlineData(0.488, 0.488)]
    public void A_slice_keeps_its_size_in_mm_and_becomes_density(double rowSpacing, double columnSpacing)
    {
        // A centred block of 40 x 60 pixels at 500 HU, in padding far below air.
        float[] pixels = [.. Enumerable.Range(0, 100 * 100)
            .Select(i => i / 100 is >= 30 and < 70 && i % 100 is >= 20 and < 80 ? 500f : -3024)];
        var slice = new CtSlice(() => pixels)
        {
            Path = "",
            Subject = "",
            Rows = 100,
            Columns = 100,
            RowSpacing = rowSpacing,
            ColumnSpacing = columnSpacing,
            Values = ValueUnit.Hounsfield,
        };

        float[] image = new CtImages([slice]).Load(0, new ImageGrid(96, 96, 0.5)).ToFloats();

        Assert.Equal(0, image.Min());
        Assert.Equal(1.5, image[48 * 96 + 48], 1e-5);
        Assert.Equal(40 * rowSpacing / 0.5, Enumerable.Range(0, 96).Sum(row => image[row * 96 + 48]) / 1.5, 0.6);
        Assert.Equal(60 * columnSpacing / 0.5, image[(48 * 96)..(49 * 96)].Sum() / 1.5, 0.6);
    }
}
