namespace LearnedGradient.IO;

/// <summary>Turns the JSON of a geometry file into what it describes. Every fault names its key.</summary>
internal sealed class GeometryReader(JsonSection root)
{
    public const int FirstVersion = 1, ConeVersion = 2, OrbitVersion = 3;
    public const string Parallel = "parallel", Fan = "fan", Cone = "cone", Flat = "flat", Curved = "curved";
    public const string LineIntegrals = "line-integrals", Counts = "counts";

    private static readonly string[] DistanceKeys = ["sourceToAxis", "sourceToDetector"];
    private static readonly string[] AngleKeys = ["angles", "anglesDegrees"];
    private static readonly string[] OrbitKeys = ["helicalPitch", "laminographyDegrees"];
    private static readonly string[] CountsKeys = ["photons", "attenuation"];

    private readonly int version = root.Has("version") ? root.Integer("version") : OrbitVersion;

    public GeometryContents Read()
    {
        // First, because a newer version may have keys that this one does not know.
        if (version is < FirstVersion or > OrbitVersion)
        {
            throw root.Error(
                $"The \"version\" is {version}, but this program reads versions {FirstVersion} to {OrbitVersion}.",
                version > OrbitVersion ? "Update LearnedGradient." : "Correct it.");
        }

        root.Allow(["version", "beam", .. DistanceKeys, .. AngleKeys, "vectors", .. OrbitKeys, "detector", "image", "data"]);
        RequireNewest(root, ["vectors", .. OrbitKeys]);
        string beam = root.Choice("beam", Parallel, Fan, Cone);
        if (beam == Cone && version < ConeVersion)
            throw root.Error($"The \"version\" is {version}, which has no cone beam.", $"Make it {ConeVersion}.");
        if (beam == Fan)
            root.Forbid(["vectors", .. OrbitKeys], "a fan beam", $"Set \"beam\" to \"{Cone}\".");
        if (beam == Parallel)
            root.Forbid(DistanceKeys, "a parallel beam", $"Remove it, or set \"beam\" to \"{Fan}\".");

        GeometryContents contents = root.Has("vectors") ? FromVectors(beam) : FromAngles(beam);
        return contents with
        {
            Slice = contents.Slice with { Counts = root.Has("data") ? ReadCounts() : null },
            StatesKind = root.Has("data"),
            StatesImage = root.Has("image"),
        };
    }

    private static double? Optional(JsonSection section, string key) => section.Has(key) ? section.Number(key) : null;

    private static bool IsCurved(JsonSection detector, string beam)
    {
        if (beam == Parallel)
            detector.Forbid(["shape"], "a parallel beam", "Remove it.");
        return detector.Has("shape") && detector.Choice("shape", Flat, Curved) == Curved;
    }

    private void RequireNewest(JsonSection section, params string[] keys)
    {
        if (version < OrbitVersion)
            section.Forbid(keys, $"\"version\" {version}", $"Make that {OrbitVersion}.");
    }

    private GeometryContents FromVectors(string beam)
    {
        root.Forbid([.. DistanceKeys, .. AngleKeys, .. OrbitKeys], "\"vectors\"", "Remove it.");
        JsonSection detector = root.Section("detector", "count", "rows", "shape");
        (int rows, int columns, bool isCurved) = (detector.Integer("rows"), detector.Integer("count"), IsCurved(detector, beam));
        VolumeGrid? volume = ReadVolume();
        return root.Build(
            () => GeometryContents.Of(beam == Parallel
                ? VectorGeometry.Parallel(root.Table("vectors"), rows, columns, volume)
                : VectorGeometry.Cone(root.Table("vectors"), rows, columns, volume, isCurved)),
            "vectors", "detector", "image");
    }

    private GeometryContents FromAngles(string beam)
    {
        string[] rowKeys = beam == Fan ? ["rowSpacing", "rollDegrees"] : ["rows", "centerRow", "rowSpacing", "rollDegrees"];
        (Angles angles, JsonSection detector) =
            (ReadAngles(), root.Section("detector", ["count", "spacing", "center", "shape", .. rowKeys]));
        RequireNewest(detector, beam == Cone ? ["shape"] : ["shape", .. rowKeys]);
        Detector row = detector.Build(
            () => new Detector(detector.Integer("count"), detector.Number("spacing"), Optional(detector, "center")));
        (double? rowSpacing, double roll) = (Optional(detector, "rowSpacing"), Optional(detector, "rollDegrees") ?? 0);
        string[] blamed = beam == Parallel ? ["detector", "image"] : [.. DistanceKeys, "detector", "image"];
        if (beam != Cone && !detector.Has("rows") && !detector.Has("centerRow") && !OrbitKeys.Any(root.Has))
        {
            return new(new(Slice(ReadImage())), Volume: null, StatesKind: false)
            {
                RollDegrees = roll,
                RowSpacing = rowSpacing is { } apart
                    ? detector.Build(() => Require.Positive(apart, "row spacing"), "rowSpacing")
                    : null,
            };
        }

        FlatPanel panel = detector.Build(() =>
            new FlatPanel(
                row.Count, detector.Integer("rows"), row.Spacing, row.Center, rowSpacing, Optional(detector, "centerRow"), roll));
        VolumeGrid? volume = ReadVolume();
        ScanGeometry slice = Slice(volume?.Slice);
        RotaryScan scan = root.Build(
            () => new RotaryScan(slice, panel)
            {
                HelicalPitch = Optional(root, "helicalPitch") ?? 0,
                LaminographyDegrees = Optional(root, "laminographyDegrees") ?? 0,
            },
            OrbitKeys);
        return root.Build(() => GeometryContents.Of(VectorInput.Checked(scan.ToVectors(volume))), blamed);

        ScanGeometry Slice(ImageGrid? image) => IsCurved(detector, beam) is var isCurved && beam == Parallel
            ? root.Build(() => new ParallelBeam(angles, row, image), blamed)
            : root.Build(
                () => new FanBeam(angles, row, root.Number("sourceToAxis"), root.Number("sourceToDetector"), image)
                {
                    IsCurved = isCurved,
                },
                blamed);
    }

    private Angles ReadAngles()
    {
        if (root.Has("anglesDegrees"))
        {
            root.Forbid(["angles"], "\"anglesDegrees\"", "Keep one of them.");
            return root.Build(() => Angles.FromDegrees(root.Numbers("anglesDegrees")), "anglesDegrees");
        }

        if (root.HasList("angles"))
            throw root.Error("The value of \"angles\" is a list.", "Rename the key to \"anglesDegrees\".");

        JsonSection even = root.Section("angles", "count", "startDegrees", "stepDegrees");
        return even.Build(() => Angles.Even(even.Integer("count"), even.Number("startDegrees"), even.Number("stepDegrees")));
    }

    private ImageGrid? ReadImage() => root.Has("image") && root.Section("image", "rows", "columns", "pixelSize") is var image
        ? image.Build(() => new ImageGrid(image.Integer("rows"), image.Integer("columns"), image.Number("pixelSize")))
        : null;

    private VolumeGrid? ReadVolume()
    {
        if (!root.Has("image"))
            return null;

        JsonSection image = root.Section("image", "rows", "columns", "slices", "pixelSize", "sliceSpacing", "offset");
        RequireNewest(image, "offset");
        (double, double, double) offset = !image.Has("offset") ? default
            : image.Numbers("offset").ToArray() is [double x, double y, double z] ? (x, y, z)
            : throw image.Error("The value of \"image.offset\" is not three numbers.", "Give the volume's middle as [x, y, z].");
        return image.Build(() => new VolumeGrid(
            image.Integer("slices"), image.Integer("rows"), image.Integer("columns"), image.Number("pixelSize"),
            Optional(image, "sliceSpacing"))
        { Offset = offset });
    }

    private PhotonCounts? ReadCounts()
    {
        JsonSection data = root.Section("data", ["kind", .. CountsKeys]);
        if (data.Choice("kind", LineIntegrals, Counts) == Counts)
            return data.Build(() => new PhotonCounts(data.Number("photons"), data.Number("attenuation")), CountsKeys);

        data.Forbid(CountsKeys, "line integrals", $"Remove it, or set \"kind\" to \"{Counts}\".");
        return null;
    }
}
