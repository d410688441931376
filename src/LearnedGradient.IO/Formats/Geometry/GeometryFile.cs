using System.Text.Json;

namespace LearnedGradient.IO;

/// <summary>The JSON file that says how a scan was measured. Version 2 adds the cone beam, and is written only for one.</summary>
public static partial class GeometryFile
{
    private const int FirstVersion = 1, ConeVersion = 2, NewestVersion = ConeVersion;
    private const string Parallel = "parallel", Fan = "fan", Cone = "cone";
    private const string LineIntegrals = "line-integrals", Counts = "counts";

    private static readonly string[] FanKeys = ["sourceToAxis", "sourceToDetector"];
    private static readonly string[] CountsKeys = ["photons", "attenuation"];

    /// <summary>Reads a geometry file in UTF-8 or UTF-16. It may have comments and trailing commas.</summary>
    /// <exception cref="InvalidInputException">
    /// The file is not JSON; a key is unknown, missing or wrong; or the beam is a cone, which <see cref="ReadCone"/> reads.
    /// </exception>
    public static Acquisition Read(string path) => Read(path, out _);

    internal static Acquisition Read(string path, out bool statesKind)
    {
        GeometryContents contents = ReadAny(path);
        statesKind = contents.StatesKind;
        return SliceAcquisition(contents, path);
    }

    /// <summary>Reads a file of any beam.</summary>
    internal static GeometryContents ReadAny(string path)
    {
        var options = new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };
        try
        {
            using var document = JsonDocument.Parse(TextFile.Read(path), options);
            return Parse(new JsonSection(document.RootElement, path));
        }
        catch (JsonException error)
        {
            throw new InvalidInputException(
                path,
                $"This is not valid JSON at line {error.LineNumber + 1}, column {error.BytePositionInLine + 1}.",
                "Look there for a missing comma or bracket, a decimal comma, or quotes other than \".",
                error);
        }
    }

    internal static Acquisition FromJson(JsonElement json, string path) =>
        SliceAcquisition(Parse(new JsonSection(json, path)), path);

    private static Acquisition SliceAcquisition(GeometryContents contents, string path) => contents.Slice is { } geometry
        ? new Acquisition(geometry, contents.Counts)
        : throw new InvalidInputException(
            path,
            "This describes a cone beam, but a parallel or fan beam is needed here.",
            "Give the geometry of one slice. A program reads this file with GeometryFile.ReadCone.");

    private static GeometryContents Parse(JsonSection root)
    {
        // First, because a newer version may have keys that this one does not know.
        int version = root.Has("version") ? root.Integer("version") : NewestVersion;
        if (version is < FirstVersion or > NewestVersion)
        {
            throw root.Error(
                $"The \"version\" is {version}, but this program reads versions {FirstVersion} to {NewestVersion}.",
                version > NewestVersion ? "Update LearnedGradient." : "Correct it.");
        }

        root.Allow(["version", "beam", .. FanKeys, "angles", "anglesDegrees", "detector", "image", "data"]);
        string beam = root.Choice("beam", Parallel, Fan, Cone);
        if (beam == Cone && version < ConeVersion)
            throw root.Error($"The \"version\" is {version}, which has no cone beam.", $"Make it {ConeVersion}.");

        return new GeometryContents(
            beam == Cone ? null : ReadGeometry(root, beam),
            beam == Cone ? ReadConeBeam(root) : null,
            root.Has("data") ? ReadCounts(root) : null,
            StatesKind: root.Has("data"));
    }

    private static ScanGeometry ReadGeometry(JsonSection root, string beam)
    {
        Angles angles = ReadAngles(root);
        Detector detector = ReadDetector(root);
        ImageGrid? image = root.Has("image") ? ReadImage(root) : null;
        if (beam == Fan)
        {
            return root.Build(
                () => new FanBeam(angles, detector, root.Number("sourceToAxis"), root.Number("sourceToDetector"), image),
                [.. FanKeys, "detector", "image"]);
        }

        root.Forbid(FanKeys, "a parallel beam", $"Remove it, or set \"beam\" to \"{Fan}\".");
        return root.Build(() => new ParallelBeam(angles, detector, image), "detector", "image");
    }

    private static Angles ReadAngles(JsonSection root)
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

    private static Detector ReadDetector(JsonSection root)
    {
        JsonSection detector = root.Section("detector", "count", "spacing", "center");
        double? center = Optional(detector, "center");
        return detector.Build(() => new Detector(detector.Integer("count"), detector.Number("spacing"), center));
    }

    private static ImageGrid ReadImage(JsonSection root)
    {
        JsonSection image = root.Section("image", "rows", "columns", "pixelSize");
        return image.Build(() => new ImageGrid(image.Integer("rows"), image.Integer("columns"), image.Number("pixelSize")));
    }

    private static double? Optional(JsonSection section, string key) => section.Has(key) ? section.Number(key) : null;

    private static PhotonCounts? ReadCounts(JsonSection root)
    {
        JsonSection data = root.Section("data", ["kind", .. CountsKeys]);
        if (data.Choice("kind", LineIntegrals, Counts) == Counts)
            return data.Build(() => new PhotonCounts(data.Number("photons"), data.Number("attenuation")), CountsKeys);

        data.Forbid(CountsKeys, "line integrals", $"Remove it, or set \"kind\" to \"{Counts}\".");
        return null;
    }
}
