using static TorchSharp.torch;

namespace LearnedGradient.IO;

/// <summary>A user's images, read one at a time as density and fitted to a grid.</summary>
internal sealed class ImageCollection(IReadOnlyList<CtSlice> slices)
{
    private const double ValidationShare = 0.1;

    // No CT slice stays within this many HU of water, but NIfTI files of density, such as lgd's own, do.
    private const float MostDensity = 20;

    // Neighbouring slices of one subject look alike, so some are left out between training and validation.
    private const int GapSlices = 3;

    public int Count => slices.Count;

    public int Subjects => slices.Select(slice => slice.Subject).Distinct().Count();

    /// <summary>
    /// Sets whole subjects aside for validation, the smallest first, until they hold a tenth of the slices. A single subject
    /// gives its last tenth instead.
    /// </summary>
    public (ImageCollection Training, ImageCollection Validation) Split()
    {
        List<IGrouping<string, CtSlice>> subjects =
            [.. slices.GroupBy(slice => slice.Subject).OrderBy(subject => subject.Count())];
        int wanted = (int)Math.Ceiling(ValidationShare * Count);
        if (subjects.Count == 1)
        {
            int kept = Math.Max(1, Count - wanted - Math.Min(GapSlices, Count / 10));
            return (new([.. slices.Take(kept)]), new([.. slices.TakeLast(wanted)]));
        }

        int aside = 1;
        for (int held = subjects[0].Count(); held < wanted && aside < subjects.Count - 1; aside++)
            held += subjects[aside].Count();
        return (new([.. subjects.Skip(aside).SelectMany(subject => subject)]),
            new([.. subjects.Take(aside).SelectMany(subject => subject)]));
    }

    /// <summary>A random slice, flipped, turned by quarter turns and zoomed by up to a tenth.</summary>
    public Tensor Draw(ImageGrid grid, Random random, bool keepPixelSize) => Tensors.Scoped(() =>
    {
        int index = random.Next(Count);
        bool turned = random.Chance(0.5);
        Tensor image = Load(
            index,
            turned ? new ImageGrid(grid.Columns, grid.Rows, grid.PixelSize) : grid,
            keepPixelSize,
            random.Uniform(0.9, 1.1));
        image = turned ? image.t() : image;
        image = random.Chance(0.5) ? image.flip(0) : image;
        return (random.Chance(0.5) ? image.flip(1) : image).contiguous();
    });

    /// <summary>
    /// A slice, centred on the grid and cropped or padded with air. It is resampled to the grid's pixel size in mm, if that is
    /// to be kept and the file states its own. Otherwise it is scaled to fit.
    /// </summary>
    public Tensor Load(int index, ImageGrid grid, bool keepPixelSize = true, double zoom = 1) => Tensors.Scoped(() =>
    {
        CtSlice slice = slices[index];
        Tensor image = Tensors.From(slice.Read(), 1, 1, slice.Rows, slice.Columns);
        if ((slice.IsHounsfield && image.abs().max().item<float>() > MostDensity)
            || image.min().item<float>() < CtSlice.HounsfieldEvidence)
            image = (image / 1000 + 1).relu();

        (double height, double width) = (slice.Rows * (slice.RowSpacing ?? 1), slice.Columns * (slice.ColumnSpacing ?? 1));
        double pixel = keepPixelSize && slice.RowSpacing is not null
            ? grid.PixelSize
            : Math.Max(height / grid.Rows, width / grid.Columns);
        (long rows, long columns) = ((long)Math.Round(zoom * height / pixel), (long)Math.Round(zoom * width / pixel));
        if (Math.Min(rows, columns) < 1 || Math.Max(rows, columns) > 2 * Limits.ImageSide)
        {
            throw new InvalidInputException(
                slice.Path,
                $"At a pixel size of {pixel} mm the slice is {rows} x {columns}.",
                "Give the geometry's lengths in mm.");
        }

        // Bicubic keeps edges and texture, but would alias on a much coarser grid; it also rings below the lowest value.
        if (rows * 1.5 < slice.Rows && columns * 1.5 < slice.Columns)
        {
            image = nn.functional.interpolate(image, [rows, columns], mode: InterpolationMode.Area);
        }
        else if (rows != slice.Rows || columns != slice.Columns)
        {
            image = maximum(
                nn.functional.interpolate(image, [rows, columns], mode: InterpolationMode.Bicubic, align_corners: false),
                image.min());
        }

        (long left, long top) = ((grid.Columns - columns) / 2, (grid.Rows - rows) / 2);
        return nn.functional.pad(image[0, 0], [left, grid.Columns - columns - left, top, grid.Rows - rows - top]);
    });
}
