using System.Text.Json.Nodes;

namespace LearnedGradient.IO;

public static partial class GeometryFile
{
    /// <summary>Reads the geometry of a cone beam. What the file says of the kind of data is checked, but not returned.</summary>
    /// <exception cref="InvalidInputException">
    /// The file is not JSON; a key is unknown, missing or wrong; or the beam is no cone.
    /// </exception>
    public static ConeBeam ReadCone(string path) => ReadAny(path).Cone ?? throw new InvalidInputException(
        path,
        "This describes a parallel or fan beam, but a cone beam is needed here.",
        $"Set \"version\" to {ConeVersion} and \"beam\" to \"{Cone}\", and give the detector's \"rows\".");

    /// <summary>
    /// Writes a file from which <see cref="ReadCone"/> gives an equal geometry. It leaves the kind of data open.
    /// </summary>
    /// <exception cref="InvalidInputException">The path cannot be written.</exception>
    public static void Write(string path, ConeBeam geometry) => Write(path, geometry, counts: null, statesKind: false);

    internal static void Write(string path, ConeBeam geometry, PhotonCounts? counts, bool statesKind)
    {
        if (geometry.Volume.Elevation != 0)
            throw new ArgumentException("A geometry file cannot describe a slab that is off centre.", nameof(geometry));
        Save(path, ToJson(geometry, counts), statesKind);
    }

    /// <summary>The file of the central fan, with the keys of the third dimension added.</summary>
    internal static JsonObject ToJson(ConeBeam geometry, PhotonCounts? counts)
    {
        JsonObject json = ToJson(new Acquisition(geometry.Fan, counts));
        (json["version"], json["beam"]) = (ConeVersion, Cone);
        (JsonNode detector, JsonNode image) = (json["detector"]!, json["image"]!);
        detector["rows"] = geometry.Detector.Rows;
        detector["rowSpacing"] = geometry.Detector.RowSpacing;
        detector["centerRow"] = geometry.Detector.CenterRow;
        detector["rollDegrees"] = geometry.Detector.RollDegrees;
        image["slices"] = geometry.Volume.Slices;
        image["sliceSpacing"] = geometry.Volume.SliceSpacing;
        return json;
    }

    private static ConeBeam ReadConeBeam(JsonSection root)
    {
        (Angles angles, FlatPanel panel) = (ReadAngles(root), ReadPanel(root));
        VolumeGrid? volume = root.Has("image") ? ReadVolume(root) : null;
        return root.Build(
            () => new ConeBeam(angles, panel, root.Number("sourceToAxis"), root.Number("sourceToDetector"), volume),
            [.. FanKeys, "detector", "image"]);
    }

    private static FlatPanel ReadPanel(JsonSection root)
    {
        JsonSection panel =
            root.Section("detector", "count", "spacing", "center", "rows", "rowSpacing", "centerRow", "rollDegrees");
        return panel.Build(() => new FlatPanel(
            panel.Integer("count"), panel.Integer("rows"), panel.Number("spacing"), Optional(panel, "center"),
            Optional(panel, "rowSpacing"), Optional(panel, "centerRow"), Optional(panel, "rollDegrees") ?? 0));
    }

    private static VolumeGrid ReadVolume(JsonSection root)
    {
        JsonSection image = root.Section("image", "rows", "columns", "slices", "pixelSize", "sliceSpacing");
        return image.Build(() => new VolumeGrid(
            image.Integer("slices"), image.Integer("rows"), image.Integer("columns"), image.Number("pixelSize"),
            Optional(image, "sliceSpacing")));
    }
}
