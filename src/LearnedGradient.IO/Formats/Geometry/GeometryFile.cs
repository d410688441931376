using System.Text.Json;

namespace LearnedGradient.IO;

/// <summary>
/// The JSON file that says how a scan was measured. Version 2 adds the circular cone beam, and version 3 any other orbit. A
/// geometry is written in the oldest version that can express it.
/// </summary>
public static class GeometryFile
{
    /// <summary>Reads a geometry file in UTF-8 or UTF-16. It may have comments and trailing commas.</summary>
    /// <exception cref="InvalidInputException">
    /// The file is not JSON; a key is unknown, missing or wrong; or it describes a volume, which <see cref="ReadVectors"/> reads.
    /// </exception>
    public static Acquisition Read(string path) => OfSlice(ReadAny(path), path);

    /// <summary>Reads a circular cone beam. What the file says of the kind of data is checked, but not returned.</summary>
    /// <exception cref="InvalidInputException">
    /// The file is not JSON; a key is unknown, missing or wrong; or the beam is no circular cone on a flat panel.
    /// </exception>
    public static ConeBeam ReadCone(string path) => OfVolume(path) is var file
        && file.Volume!.Rotary is { IsCircular: true, Slice: FanBeam { IsCurved: false } fan, Panel: var panel }
            ? new ConeBeam(
                fan.Angles, panel, fan.SourceToAxis, fan.SourceToDetector, file.StatesImage ? file.Volume.Volume : null)
            : throw new InvalidInputException(
                path, "This describes no circular cone beam on a flat panel.",
                "A program reads it with GeometryFile.ReadVectors.");

    /// <summary>Reads the scan of a volume, on any orbit. The kind of data is checked, but not returned.</summary>
    /// <exception cref="InvalidInputException">
    /// The file is not JSON; a key is unknown, missing or wrong; or it describes a single slice.
    /// </exception>
    public static VectorGeometry ReadVectors(string path) => OfVolume(path).Volume!;

    /// <summary>Writes a file from which <see cref="Read(string)"/> gives an equal acquisition.</summary>
    /// <exception cref="InvalidInputException">The path cannot be written.</exception>
    public static void Write(string path, Acquisition acquisition) =>
        Write(path, new GeometryContents(acquisition, null, StatesKind: true));

    /// <summary>
    /// Writes a file from which <see cref="ReadCone"/> gives an equal geometry. It leaves the kind of data open.
    /// </summary>
    /// <exception cref="InvalidInputException">The path cannot be written.</exception>
    public static void Write(string path, ConeBeam geometry) => Write(path, VectorGeometry.Circular(geometry));

    /// <summary>
    /// Writes a file from which <see cref="ReadVectors"/> gives the same views. It leaves the kind of data open.
    /// </summary>
    /// <exception cref="InvalidInputException">The path cannot be written.</exception>
    public static void Write(string path, VectorGeometry geometry) => Write(path, GeometryContents.Of(geometry));

    internal static void Write(string path, GeometryContents contents) =>
        AtomicFile.WriteText(path, GeometryWriter.ToText(contents));

    internal static GeometryContents ReadAny(string path)
    {
        var options = new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };
        try
        {
            using var document = JsonDocument.Parse(TextFile.Read(path), options);
            return new GeometryReader(new JsonSection(document.RootElement, path)).Read();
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
        OfSlice(new GeometryReader(new JsonSection(json, path)).Read(), path);

    internal static System.Text.Json.Nodes.JsonObject ToJson(Acquisition acquisition) =>
        GeometryWriter.ToJson(new(acquisition, null, StatesKind: true));

    private static Acquisition OfSlice(GeometryContents contents, string path) => contents.Volume is null
        ? contents.Slice
        : throw new InvalidInputException(
            path,
            "This describes a cone beam or another scan of a volume, but a parallel or fan beam is needed here.",
            "Give the geometry of one slice. A program reads this file with GeometryFile.ReadCone or GeometryFile.ReadVectors.");

    private static GeometryContents OfVolume(string path) => ReadAny(path) is { Volume: not null } contents
        ? contents
        : throw new InvalidInputException(
            path,
            "This describes a parallel or fan beam of one slice, but a cone beam is needed here.",
            $"Set \"version\" to {GeometryReader.ConeVersion} and \"beam\" to \"{GeometryReader.Cone}\", " +
            "and give the detector's \"rows\".");
}
