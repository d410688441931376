namespace LearnedGradient.IO;

/// <summary>CT images in DICOM, NIfTI or .npy files, read one at a time. Hounsfield units become density.</summary>
public sealed class CtImages
{
    private const double ValidationShare = 0.1;

    // No CT slice stays within this many HU of water, but NIfTI files of density, such as lgd's own, do.
    private const float MostDensity = 20;

    // Neighbouring slices of one subject look alike, so some are left out between training and validation.
    private const int GapSlices = 3;

    private readonly IReadOnlyList<CtSlice> slices;

    internal CtImages(IReadOnlyList<CtSlice> slices) => this.slices = slices;

    /// <summary>The number of slices.</summary>
    public int Count => slices.Count;

    /// <summary>The number of people or objects that they show.</summary>
    public int Subjects => slices.Select(slice => slice.Subject).Distinct().Count();

    /// <summary>Why files were skipped.</summary>
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    /// <summary>How many slices there are, and of which sizes.</summary>
    public IReadOnlyList<Finding> Findings =>
    [
        new("CT images", Summary),
        .. slices
            .CountBy(slice => $"{slice.Rows} x {slice.Columns}{(slice.ColumnSpacing is { } mm ? $" pixels of {mm:G4} mm" : "")}")
            .Select(size => new Finding("Size", $"{size.Key}: {size.Value}")),
    ];

    internal string Summary => $"{Wording.Count(Count, "slice")} of {Wording.Count(Subjects, "subject")}";

    internal CtSlice this[int index] => slices[index];

    /// <summary>Lists the slices of a file, or of a folder and all below it, by subject, series and position.</summary>
    /// <exception cref="InvalidInputException">There is no usable slice.</exception>
    public static CtImages Open(string fileOrFolder)
    {
        List<string> warnings = [];
        return new CtImages(CtCatalog.Scan(fileOrFolder, warnings.Add)) { Warnings = warnings };
    }

    /// <summary>A slice at its own size, as <c>[row, column]</c>.</summary>
    /// <exception cref="InvalidInputException">Its file is damaged or gone.</exception>
    public Tensor Read(int index) => Tensors.Scoped(() =>
    {
        CtSlice slice = slices[index];
        Tensor image = Tensors.From(slice.Read(), slice.Rows, slice.Columns);
        bool isHounsfield = (slice.IsHounsfield && image.abs().max().item<float>() > MostDensity)
            || image.min().item<float>() < CtSlice.HounsfieldEvidence;
        return isHounsfield ? (image / 1000 + 1).relu() : image;
    });

    /// <summary>
    /// Sets whole subjects aside for validation, the smallest first, until they hold a tenth of the slices. A single subject
    /// gives its last tenth instead.
    /// </summary>
    public (CtImages Training, CtImages Validation) Split()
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
    public Tensor Load(int index, ImageGrid grid, bool keepPixelSize = true) => Load(index, grid, keepPixelSize, zoom: 1);

    internal Tensor Load(int index, ImageGrid grid, bool keepPixelSize, double zoom) => Tensors.Scoped(() =>
    {
        CtSlice slice = slices[index];
        Tensor image = Read(index).view(1, 1, slice.Rows, slice.Columns);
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
