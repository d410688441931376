namespace LearnedGradient.Cli;

/// <summary>The options that say how to read a scan. Every command that reads one has them all.</summary>
internal sealed class ScanOptions
{
    private readonly Option<string?> array = Flag.Of<string?>("--array", "NAME", "The array to read, where a file holds several");
    private readonly Option<bool> projections = Flag.Switch("--projections", "The stack is [view, slice, detector]");
    private readonly Option<bool> transpose = Flag.Switch("--transpose", "Each sinogram is [detector, view]");
    private readonly Option<string?> slices =
        Flag.Of<string?>("--slices", "FIRST:END", "Part of a stack, from 0, without the end");
    private readonly Option<string?> angles = Flag.Of<string?>("--angles", "FILE", "The angle of each view, as text or .npy");
    private readonly Option<string?> angleUnit =
        Flag.Choice("--angle-unit", "The unit of the angles in a file", "degrees", "radians");
    private readonly Option<double?> arc = Flag.Number("--arc", "DEGREES", "The views are spread evenly over this angle");
    private readonly Option<double?> start = Flag.Number("--start-angle", "DEGREES", "The angle of the first view");
    private readonly Option<bool> includeEnd = Flag.Switch("--include-end", "The last view lies at the end of the arc");
    private readonly Option<bool> reverse = Flag.Switch("--reverse", "The scan turned the other way");
    private readonly Option<double?> spacing = Flag.Number("--spacing", "LENGTH", "The distance between detector cells");
    private readonly Option<string?> center =
        Flag.Of<string?>("--center", "CELL|auto", "The cell on which the rotation axis falls");
    private readonly Option<double?> sourceToAxis = Flag.Number("--source-to-axis", "LENGTH", "R of a fan beam");
    private readonly Option<double?> sourceToDetector = Flag.Number("--source-to-detector", "LENGTH", "D of a fan beam");
    private readonly Option<string?> size = Flag.Of<string?>("--size", "N|ROWSxCOLUMNS", "The image's size in pixels");
    private readonly Option<double?> pixelSize = Flag.Number("--pixel-size", "LENGTH", "The side of an image pixel");
    private readonly Option<string?> kind =
        Flag.Choice("--kind", "What the values are", "line-integrals", "intensities", "counts");
    private readonly Option<double?> photons = Flag.Number("--photons", "N", "The reading of a ray that meets nothing");
    private readonly Option<double?> attenuation = Flag.Number("--attenuation", "MU", "Per length, of an image value of 1");
    private readonly Option<string?> flat = Flag.Of<string?>("--flat", "FILE", "Frames with the beam on and no object");
    private readonly Option<string?> dark = Flag.Of<string?>("--dark", "FILE", "Frames with the beam off");
    private readonly Option<string?> air = Flag.Of<string?>("--air", "FIRST:END", "Cells that the object never covers");
    private readonly Option<string?> stripes =
        Flag.Choice("--stripes", "Whether to remove stripes, which make rings", "remove", "keep");

    public Option<string?> Geometry { get; } = Flag.Of<string?>("--geometry", "FILE", "A geometry file (JSON)");

    /// <summary>All but <see cref="Geometry"/>, which also serves where no scan is read.</summary>
    public IEnumerable<Option> Reading =>
    [
        array, projections, transpose, slices, angles, angleUnit, arc, start, includeEnd, reverse, spacing, center,
        sourceToAxis, sourceToDetector, size, pixelSize, kind, photons, attenuation, flat, dark, air, stripes,
    ];

    /// <summary>The files that these options name.</summary>
    public IEnumerable<string?> Files(ParseResult args) => new[] { Geometry, angles, flat, dark }.Select(args.GetValue);

    /// <summary>
    /// Opens a scan. With no geometry from anywhere else, it takes that of the given model, or a bundled one, if it fits.
    /// </summary>
    public Scan Open(ParseResult args, string path, StoredModel? model = null) => Scan.Open(path, Request(args) with
    {
        KnownShape = (views, cells) => (model is null ? ModelChoice.Specialists() : ModelChoice.Specialists().Prepend(model))
            .Where(known => known.Card.Acquisition?.Geometry is { } own
                && own.Angles.Count == views
                && own.Detector.Count == cells)
            .Select(known => ((Acquisition, string)?)(known.Card.Acquisition!, known.Source))
            .FirstOrDefault(),
    });

    private ScanRequest Request(ParseResult args)
    {
        int?[]? sides = args.Numbers<int>(size, 'x', n => n is [not null] or [not null, not null], "N or ROWSxCOLUMNS");
        string? centerText = args.GetValue(center);
        return new ScanRequest
        {
            GeometryPath = args.GetValue(Geometry),
            ArrayName = args.GetValue(array),
            Projections = args.GetValue(projections),
            Transpose = args.GetValue(transpose),
            Slices = args.Range(slices),
            AnglesPath = args.GetValue(angles),
            AngleUnit = Choice<AngleUnit>(args, angleUnit),
            ArcDegrees = args.GetValue(arc),
            StartDegrees = args.GetValue(start),
            IncludeEnd = args.GetValue(includeEnd),
            Reverse = args.GetValue(reverse),
            Spacing = args.GetValue(spacing),
            FindCenter = centerText == "auto",
            Center = centerText is null or "auto" ? null
                : Flag.TryParse(centerText, out double cell) ? cell
                : throw new UsageException($"--center is '{centerText}'. Give a cell number such as 295.5, or auto."),
            SourceToAxis = args.GetValue(sourceToAxis),
            SourceToDetector = args.GetValue(sourceToDetector),
            ImageRows = sides?[0],
            ImageColumns = sides?[^1],
            PixelSize = args.GetValue(pixelSize),
            Kind = Choice<DataKind>(args, kind),
            Photons = args.GetValue(photons),
            Attenuation = args.GetValue(attenuation),
            FlatPath = args.GetValue(flat),
            DarkPath = args.GetValue(dark),
            AirColumns = args.Range(air),
            RemoveStripes = args.GetValue(stripes) is { } choice ? choice == "remove" : null,
        };
    }

    private static T? Choice<T>(ParseResult args, Option<string?> option)
        where T : struct, Enum =>
        args.GetValue(option) is { } text
            ? Enum.Parse<T>(text.Replace("-", "", StringComparison.Ordinal), ignoreCase: true)
            : null;
}
