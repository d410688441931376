namespace LearnedGradient.Cli;

/// <summary>The flags that say how to read a scan. Every command that reads one has them all.</summary>
internal sealed class ScanFlags
{
    private readonly Option<string?> array = Flag.Of<string?>("--array", "NAME", "The array to read, where a file holds several");
    private readonly Option<string?> shape =
        Flag.Of<string?>("--shape", "60x3x64", "The shape of a raw file without a header, the slowest axis first");
    private readonly Option<string?> dtype = Flag.Of<string?>("--dtype", "TYPE", "Its data type, such as uint16 or '>f4'");
    private readonly Option<bool> projections = Flag.Switch("--projections", "The stack holds projections: [view, row, column]");
    private readonly Option<bool> transpose = Flag.Switch("--transpose", "Each sinogram is [column, view]");
    private readonly Option<bool> asVolume =
        Flag.Switch("--as-volume", "The slices of a stack are neighbours: solve them together");
    private readonly Option<bool> separateSlices = Flag.Switch("--separate-slices", "Solve each slice of a stack by itself");
    private readonly Option<bool> horizontal =
        Flag.Switch("--horizontal-axis", "The rotation axis is horizontal: transpose each projection");
    private readonly Option<string?> slices =
        Flag.Of<string?>("--slices", "FIRST:END", "The slices to take, counted from 0; END is left out");
    private readonly Option<string?> angles = Flag.Of<string?>("--angles", "FILE", "The angle of each view, as text or an array");
    private readonly Option<string?> vectors =
        Flag.Of<string?>("--vectors", "FILE", "Any views, as rows of ASTRA's twelve numbers in text or .npy");
    private readonly Option<string?> angleUnit =
        Flag.OneOf<AngleUnit>("--angle-unit", "The unit of the angles in a file");
    private readonly Option<double?> arc = Flag.Number("--arc", "DEGREES", "The angular range of evenly spaced views");
    private readonly Option<double?> start = Flag.Number("--start-angle", "DEGREES", "The angle of the first view");
    private readonly Option<bool> includeEnd = Flag.Switch("--include-end", "The last view lies at the end of the arc");
    private readonly Option<bool> reverse = Flag.Switch("--reverse", "Reverse the direction of rotation");
    private readonly Option<double?> spacing = Flag.Number("--spacing", "LENGTH", "The pitch of the detector's pixels");
    private readonly Option<double?> rowSpacing =
        Flag.Number("--row-spacing", "LENGTH", "The distance between detector rows, where pixels are not square");
    private readonly Option<string?> detector =
        Flag.OneOf<DetectorShape>("--detector", "The detector's shape in a fan or cone beam");
    private readonly Option<double?> helicalPitch =
        Flag.Number("--helical-pitch", "LENGTH", "How far the source rises in one turn; negative if it sinks");
    private readonly Option<double?> laminography =
        Flag.Number("--laminography-angle", "DEGREES", "The tilt of the central ray out of the plane of rotation");
    private readonly Option<string?> center =
        Flag.Of<string?>("--center", "COLUMN|auto", "The center of rotation, as a detector column").Also("--rotation-axis");
    private readonly Option<string?> beam =
        Flag.OneOf<BeamKind>("--beam", "The beam's shape; with fan, each detector row is a scan of its own");
    private readonly Option<double?> centerRow =
        Flag.Number("--center-row", "ROW", "The detector row that is level with a cone beam's source");
    private readonly Option<double?> sourceToAxis =
        Flag.Number("--source-to-axis", "LENGTH", "The source-to-object distance (SOD) of a fan or cone beam").Also("--sod");
    private readonly Option<double?> sourceToDetector =
        Flag.Number("--source-to-detector", "LENGTH", "Its source-to-detector distance (SDD)").Also("--sdd");
    private readonly Option<string?> size = Flag.Of<string?>("--size", "N|ROWSxCOLUMNS", "The image's size in pixels");
    private readonly Option<double?> pixelSize = Flag.Number("--pixel-size", "LENGTH", "The side of an image pixel");
    private readonly Option<string?> kind = Flag.OneOf<DataKind>("--kind", "What the stored values measure");
    private readonly Option<double?> photons = Flag.Number("--photons", "N", "I0, the reading of an unattenuated ray");
    private readonly Option<double?> attenuation =
        Flag.Number("--attenuation", "MU", "For counts, the attenuation per length of an image value of 1");
    private readonly Option<string[]> flat =
        Flag.Of<string[]>("--flat", "FILES", "Flat fields, with the beam on and no object: files, a folder or a pattern");
    private readonly Option<string[]> dark = Flag.Of<string[]>("--dark", "FILES", "Dark fields, with the beam off");
    private readonly Option<string?> air = Flag.Of<string?>("--air", "FIRST:END", "Columns that stay in air, which give I0");
    private readonly Option<string?> stripes =
        Flag.OneOf<StripeTreatment>("--stripes", "Ring-artifact removal, which works on stripes in the sinogram").Also("--rings");

    private readonly Option<string?> ignore = Flag.Of<string?>(
        "--ignore", "ARTIFACTS",
        $"Corrections to turn off, with commas: {string.Join(", ", Enum.GetNames<Flaws>()[1..].Select(FlagWording.Kebab))}");
    private readonly Option<string?> roll =
        Flag.Of<string?>("--roll", "DEGREES|auto", "The rotation axis's tilt on the detector [default: fitted over a stack]");
    private readonly Option<bool> align = Flag.Switch("--align", "Projection alignment: find and undo the jitter of each view");
    private readonly Option<string?> shifts =
        Flag.Of<string?>("--shifts", "FILE", "Each view's shift in detector pixels, from --save-shifts");
    private readonly Option<string?> hardening =
        Flag.Of<string?>("--beam-hardening", "C|auto", "Correct cupping: each line integral p becomes p + C p²");
    private readonly Option<string?> phase =
        Flag.Of<string?>("--phase-retrieval", "DELTA/BETA|auto", "Paganin's filter, against phase-contrast fringes");
    private readonly Option<double?> energy = Flag.Number("--energy", "KEV", "The beam's energy, for phase retrieval");
    private readonly Option<double?> propagation =
        Flag.Number("--propagation-distance", "MM", "The object-to-detector distance, for phase retrieval");
    private readonly Option<string?> scatter =
        Flag.Of<string?>("--scatter", "FRACTION|auto", "Subtract a uniform fraction of I0, or estimate smooth scatter");
    private readonly Option<string?> metal =
        Flag.Of<string?>("--metal", "VALUE|auto", "Metal artifact reduction above this value [default: at photon starvation]");
    private readonly Option<int?> bin = Flag.Of<int?>("--bin", "N", "Average N x N detector pixels into one, for a quick look");

    public Option<string?> Geometry { get; } = Flag.Of<string?>("--geometry", "FILE", "A geometry file (JSON)");

    /// <summary>All but <see cref="Geometry"/>, which also serves where no scan is read.</summary>
    public IEnumerable<Option> Reading =>
    [
        array, shape, dtype,
        projections, transpose, horizontal, asVolume, separateSlices, slices, angles, angleUnit, arc, start, includeEnd, reverse,
        spacing, center, beam, centerRow, sourceToAxis, sourceToDetector, size, pixelSize, kind, photons, attenuation, flat, dark,
        air, stripes, ignore, roll, align, shifts, hardening, bin, vectors, rowSpacing, detector, helicalPitch, laminography,
        phase, energy, propagation, scatter, metal,
    ];

    public ScanOptions Read(ParseResult args)
    {
        int?[]? sides = args.Numbers<int>(size, 'x', n => n is [not null] or [not null, not null], "N or ROWSxCOLUMNS");
        return new ScanOptions
        {
            GeometryPath = args.GetValue(Geometry),
            ArrayName = args.GetValue(array),
            Shape = args.GetValue(shape),
            Dtype = args.GetValue(dtype),
            Projections = args.GetValue(projections),
            Transpose = args.GetValue(transpose),
            HorizontalAxis = args.GetValue(horizontal),
            AsVolume = args.GetValue(asVolume),
            SeparateSlices = args.GetValue(separateSlices),
            Slices = args.Range(slices),
            AnglesPath = args.GetValue(angles),
            VectorsPath = args.GetValue(vectors),
            AngleUnit = args.Member<AngleUnit>(angleUnit),
            ArcDegrees = args.GetValue(arc),
            StartAngleDegrees = args.GetValue(start),
            IncludeEnd = args.GetValue(includeEnd),
            Reverse = args.GetValue(reverse),
            Spacing = args.GetValue(spacing),
            RowSpacing = args.GetValue(rowSpacing),
            Detector = args.Member<DetectorShape>(detector),
            HelicalPitch = args.GetValue(helicalPitch),
            LaminographyAngleDegrees = args.GetValue(laminography),
            Center = args.NumberOrAuto(center),
            Beam = args.Member<BeamKind>(beam),
            CenterRow = args.GetValue(centerRow),
            SourceToAxis = args.GetValue(sourceToAxis),
            SourceToDetector = args.GetValue(sourceToDetector),
            Size = sides is null ? null : (sides[0]!.Value, sides[^1]!.Value),
            PixelSize = args.GetValue(pixelSize),
            Kind = args.Member<DataKind>(kind),
            Photons = args.GetValue(photons),
            Attenuation = args.GetValue(attenuation),
            FlatPath = Lines(args.GetValue(flat)),
            DarkPath = Lines(args.GetValue(dark)),
            AirCells = args.Range(air),
            Stripes = args.Member<StripeTreatment>(stripes),
            Ignore = args.GetValue(ignore)?.Split(',').Select(FlawNamed).Aggregate((one, other) => one | other),
            RollDegrees = args.NumberOrAuto(roll),
            Align = args.GetValue(align),
            ShiftsPath = args.GetValue(shifts),
            BeamHardening = args.NumberOrAuto(hardening),
            PhaseRetrieval = args.NumberOrAuto(phase),
            Energy = args.GetValue(energy),
            PropagationDistance = args.GetValue(propagation),
            Scatter = args.NumberOrAuto(scatter),
            Metal = args.NumberOrAuto(metal),
            Bin = args.GetValue(bin),
        };
    }

    /// <summary>
    /// Other readings of a command in which a shell has made many files of a pattern after --flat or --dark. Each file gets the
    /// flag, unless the last of them is the scan. A flag that took all that follows it would always take the scan too.
    /// </summary>
    public static IEnumerable<string[]> WithFlagForEachFrame(string[] args)
    {
        string? flag = null;
        var flagOf = new Dictionary<int, string>();
        for (int at = 0; at < args.Length; at++)
        {
            if (args[at].StartsWith('-'))
                flag = args[at] is "--flat" or "--dark" ? args[at] : null;
            else if (flag is not null && args[at - 1] != flag)
                flagOf[at] = flag;
        }

        foreach (int scan in flagOf.Count == 0 ? [] : new[] { -1, flagOf.Keys.Max() })
        {
            yield return [.. args.SelectMany((word, at) =>
                at != scan && flagOf.TryGetValue(at, out string? own) ? new[] { own, word } : [word])];
        }
    }

    private static string? Lines(string[]? paths) => paths is [_, ..] ? string.Join('\n', paths) : null;

    private static Flaws FlawNamed(string name)
    {
        string[] names = [.. Enum.GetNames<Flaws>().Select(FlagWording.Kebab)];
        return Array.IndexOf(names, name.Trim()) is >= 0 and int index
            ? Enum.GetValues<Flaws>()[index]
            : throw new UsageException($"--ignore has '{name}'. Give any of {string.Join(", ", names[1..])}.");
    }
}
