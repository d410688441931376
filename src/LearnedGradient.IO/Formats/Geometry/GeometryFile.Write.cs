using System.Text.Json;
using System.Text.Json.Nodes;

namespace LearnedGradient.IO;

public static partial class GeometryFile
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    /// <summary>Writes a file from which <see cref="Read(string)"/> gives an equal acquisition.</summary>
    /// <exception cref="InvalidInputException">The path cannot be written.</exception>
    public static void Write(string path, Acquisition acquisition) => Write(path, acquisition, statesKind: true);

    /// <summary>The format has no word for raw intensities, so their file leaves the kind of data open.</summary>
    internal static void Write(string path, Acquisition acquisition, bool statesKind) =>
        Save(path, ToJson(acquisition), statesKind);

    /// <summary>Spells out the optional keys too, so that a file keeps its meaning if a default changes.</summary>
    internal static JsonObject ToJson(Acquisition acquisition)
    {
        ScanGeometry geometry = acquisition.Geometry;
        (Angles angles, Detector detector, ImageGrid image) = (geometry.Angles, geometry.Detector, geometry.Image);

        var json = new JsonObject { ["version"] = FirstVersion, ["beam"] = geometry is FanBeam ? Fan : Parallel };
        if (geometry is FanBeam fan)
        {
            json["sourceToAxis"] = fan.SourceToAxis;
            json["sourceToDetector"] = fan.SourceToDetector;
        }

        if (ExactStep(angles) is { } step)
            json["angles"] = new JsonObject { ["count"] = angles.Count, ["startDegrees"] = angles[0], ["stepDegrees"] = step };
        else
            json["anglesDegrees"] = new JsonArray([.. angles.Select(angle => JsonValue.Create(angle))]);

        json["detector"] = new JsonObject
        {
            ["count"] = detector.Count,
            ["spacing"] = detector.Spacing,
            ["center"] = detector.Center,
        };
        json["image"] = new JsonObject { ["rows"] = image.Rows, ["columns"] = image.Columns, ["pixelSize"] = image.PixelSize };
        json["data"] = acquisition.Counts is { } counts
            ? new JsonObject { ["kind"] = Counts, ["photons"] = counts.Photons, ["attenuation"] = counts.Attenuation }
            : new JsonObject { ["kind"] = LineIntegrals };
        return json;
    }

    private static void Save(string path, JsonObject json, bool statesKind)
    {
        if (!statesKind)
            json.Remove("data");
        AtomicFile.WriteText(path, json.ToJsonString(Indented) + "\n");
    }

    /// <summary>A step, as short as can be found, with which <see cref="Angles.Even"/> gives exactly these angles.</summary>
    private static double? ExactStep(Angles angles)
    {
        const int DigitsOfDouble = 17;
        int gaps = Math.Max(angles.Count - 1, 1);
        double mean = (angles[^1] - angles[0]) / gaps;

        // The mean carries rounding error: a step such as 0.36 is one of its roundings, and 180 / 7 one of its neighbours.
        return Enumerable.Range(1, DigitsOfDouble)
            .Select(digits => double.Parse(mean.ToString($"G{digits}", provider: null), provider: null))
            .Concat([Math.BitDecrement(mean), Math.BitIncrement(mean)])
            .Where(step => double.IsFinite(angles[0] + gaps * step) && Angles.Even(angles.Count, angles[0], step).Equals(angles))
            .Cast<double?>()
            .FirstOrDefault();
    }
}
