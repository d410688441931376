using System.Collections.Concurrent;

namespace LearnedGradient.IO;

/// <summary>CT images in DICOM or any format of results, read one at a time. Hounsfield units become density.</summary>
public sealed class CtImages
{
    private const double ValidationShare = 0.1;

    // Neighbouring slices of one subject look alike, so some are left out between training and validation.
    private const int GapSlices = 3;

    // A slice that varies less than this share of the middle one does lies beyond the object.
    private const double EmptyShare = 0.25;

    private const int MostNamed = 8;

    private readonly IReadOnlyList<CtSlice> slices;

    private readonly IGrouping<string, CtSlice>[] subjects;
    private readonly ConcurrentDictionary<string, GreyScale> scales = [];

    internal CtImages(IReadOnlyList<CtSlice> slices) =>
        (this.slices, subjects) = (slices, [.. slices.GroupBy(slice => slice.Subject)]);

    /// <summary>The number of slices.</summary>
    public int Count => slices.Count;

    /// <summary>The number of people or objects that they show.</summary>
    public int SubjectCount => subjects.Length;

    /// <summary>The reasons why files were skipped.</summary>
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    /// <summary>Describes the number of slices and their sizes.</summary>
    public IReadOnlyList<Finding> Findings =>
    [
        new("CT images", Summary),
        .. slices
            .CountBy(slice => $"{slice.Rows} x {slice.Columns}{(slice.ColumnSpacing is { } mm ? $" pixels of {mm:G4} mm" : "")}")
            .Select(size => new Finding("Size", $"{size.Key}: {size.Value}")),
        .. slices.Select(slice => slice.SliceDistance).Distinct().ToArray() is [{ } distance] && Count > SubjectCount
            ? [new Finding("Slices", $"{distance:G4} mm apart")]
            : Array.Empty<Finding>(),
        .. Readings,
    ];

    /// <summary>How the values of each subject are read.</summary>
    internal IEnumerable<Finding> Readings => subjects
        .GroupBy(subject => ScaleOf(subject.First()).Description, subject => subject.Key)
        .Select(kind => new Finding("Values", $"{kind.Key}: {string.Join(", ", kind.Take(MostNamed))}" +
            (kind.Count() > MostNamed ? $" and {kind.Count() - MostNamed} more" : "")));

    internal string Summary => $"{Wording.Count(Count, "slice")} of {Wording.Count(SubjectCount, "subject")}";

    /// <summary>Whether the first slice is clinical CT: in Hounsfield units, with a pixel size.</summary>
    internal bool IsClinical => slices[0].RowSpacing is not null && ScaleOf(slices[0]) == GreyScale.Hounsfield;

    internal CtSlice this[int index] => slices[index];

    /// <summary>Lists the slices of a file, or of a folder and all below it, by subject, series and position.</summary>
    /// <exception cref="InvalidInputException">There is no usable slice.</exception>
    public static CtImages Open(string fileOrFolder)
    {
        List<string> warnings = [];
        return new CtImages(CtCatalog.Scan(fileOrFolder, warnings.Add)) { Warnings = warnings };
    }

    /// <summary>Reads a slice at its own size, as <c>[row, column]</c>.</summary>
    /// <exception cref="InvalidInputException">Its file is damaged or gone.</exception>
    public Tensor Read(int index) => Tensors.Scoped(() =>
    {
        CtSlice slice = slices[index];
        return ScaleOf(slice).ToDensity(Tensors.From(slice.Read(), slice.Rows, slice.Columns));
    });

    /// <summary>
    /// Sets whole subjects aside for validation, the smallest first, until they are a tenth of the slices or of the subjects.
    /// A single subject gives its last tenth instead, or a tenth from the middle if that is mostly air.
    /// </summary>
    /// <exception cref="InvalidInputException">There is one subject, and a slice that it reads is damaged or gone.</exception>
    public (CtImages Training, CtImages Validation) Split()
    {
        List<IGrouping<string, CtSlice>> bySize = [.. subjects.OrderBy(subject => subject.Count())];
        int wanted = (int)Math.Ceiling(ValidationShare * Count);
        if (SubjectCount == 1)
        {
            int kept = Math.Max(1, Count - wanted - Math.Min(GapSlices, Count / 10));
            int gap = Count - kept - wanted, middle = kept / 2;
            return Contrast(Count - 1 - wanted / 2) >= EmptyShare * Contrast(Count / 2)
                ? (new([.. slices.Take(kept)]), new([.. slices.TakeLast(wanted)]))
                : (new([.. slices.Take(middle), .. slices.TakeLast(kept - middle)]),
                    new([.. slices.Skip(middle + gap / 2).Take(wanted)]));
        }

        int aside = 1;
        for (int held = bySize[0].Count(); held < wanted && aside < Math.Round(ValidationShare * SubjectCount); aside++)
            held += bySize[aside].Count();
        return (new([.. bySize.Skip(aside).SelectMany(subject => subject)]),
            new([.. bySize.Take(aside).SelectMany(subject => subject)]));
    }

    /// <summary>
    /// Draws a random slice for training, which is flipped, rotated by quarter turns and zoomed by up to a tenth.
    /// </summary>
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
    /// Loads a slice, centered on the grid and cropped or padded with air. It is resampled to the grid's pixel size in mm, if
    /// that is to be kept and the file states its own. Otherwise it is scaled to fit.
    /// </summary>
    public Tensor Load(int index, ImageGrid grid, bool keepPixelSize = true) => Load(index, grid, keepPixelSize, zoom: 1);

    /// <summary>
    /// A square part of a slice at any zoom, turned and flipped, for scanners of any size. A blank part gives a phantom.
    /// </summary>
    internal Tensor DrawPart(ImageGrid grid, Random random) => Tensors.Scoped(() =>
    {
        // By the root of their size, since neighbouring slices tell much the same.
        double[] weights =
            [.. subjects.Select(subject => Math.Pow(subject.Sum(slice => (double)slice.Rows * slice.Columns), 0.5))];
        double ticket = random.Uniform(0, weights.Sum());
        IGrouping<string, CtSlice> chosen = subjects[Math.Max(0, Array.FindIndex(weights, weight => (ticket -= weight) <= 0))];
        CtSlice slice = chosen.ElementAt(random.Next(chosen.Count()));
        Tensor image = ScaleOf(slice).ToDensity(Tensors.From(slice.Read(), slice.Rows, slice.Columns));

        // A small slice is repeated in mirror images, so that it can also be seen at its own resolution.
        if (Math.Min(slice.Rows, slice.Columns) < grid.Rows / 2 && random.Chance(0.5))
        {
            image = cat([image, image.flip(0)]);
            image = cat([image, image.flip(1)], 1);
        }

        int most = (int)Math.Min(image.size(0), image.size(1));
        int side = random.Chance(0.3) ? most : (int)random.LogUniform(Math.Clamp(grid.Rows / 2, 1, most), most);
        image = image
            .narrow(0, random.Next((int)image.size(0) - side + 1), side)
            .narrow(1, random.Next((int)image.size(1) - side + 1), side);
        image = Resampled(
            image.rot90(random.Next(4)).flip(random.Next(2))[TensorIndex.None, TensorIndex.None], grid.Rows, grid.Columns)[0, 0];

        // Grey values often lie on a pedestal, which leaves their real textures faint.
        if (random.Chance(0.3))
            image = (image - image.mean() * random.Uniform(0.3, 1)).relu();
        return image.max().item<float>() > 0 ? image : ObjectPhantom.Draw(grid, random);
    });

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

        image = Resampled(image, rows, columns);
        (long left, long top) = ((grid.Columns - columns) / 2, (grid.Rows - rows) / 2);
        return nn.functional.pad(image[0, 0], [left, grid.Columns - columns - left, top, grid.Rows - rows - top]);
    });

    /// <summary>
    /// Bicubic keeps edges and texture, but would alias on a much coarser grid; it also rings below the lowest value.
    /// </summary>
    internal static Tensor Resampled(Tensor image, long rows, long columns) =>
        rows * 1.5 < image.size(2) && columns * 1.5 < image.size(3)
            ? nn.functional.interpolate(image, [rows, columns], mode: InterpolationMode.Area)
        : rows == image.size(2) && columns == image.size(3) ? image
        : maximum(
            nn.functional.interpolate(image, [rows, columns], mode: InterpolationMode.Bicubic, align_corners: false),
            image.min());

    private double Contrast(int index)
    {
        using DisposeScope scope = NewDisposeScope();
        return Read(index).std(unbiased: false).ToDouble();
    }

    private GreyScale ScaleOf(CtSlice slice) =>
        scales.GetOrAdd(slice.Subject, name => GreyScale.Of([.. subjects.First(subject => subject.Key == name)]));
}
