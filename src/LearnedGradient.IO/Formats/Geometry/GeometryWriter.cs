using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using static LearnedGradient.IO.GeometryReader;

namespace LearnedGradient.IO;

/// <summary>
/// Turns a geometry into the JSON of its file. It spells out the optional keys of its version's first release, so that a file
/// keeps its meaning if a default changes.
/// </summary>
internal static partial class GeometryWriter
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    /// <summary>Indented, with each view's vectors on one line.</summary>
    public static string ToText(GeometryContents contents)
    {
        JsonObject json = ToJson(contents);
        string text = json.ToJsonString(Indented) + "\n";
        return (int)json["version"]! < OrbitVersion
            ? text
            : ShortList().Replace(text, list => $"[{string.Join(", ", list.Groups["number"].Captures)}]");
    }

    public static JsonObject ToJson(GeometryContents contents)
    {
        (VectorGeometry? volume, ImageGrid image) = (contents.Volume, contents.Slice.Geometry.Image);
        ScanGeometry slice = volume?.Rotary?.Slice ?? contents.Slice.Geometry;
        bool isParallel = volume?.IsParallel ?? slice is ParallelBeam;
        bool isCurved = volume?.IsCurved ?? slice is FanBeam { IsCurved: true };
        bool isOld = !isCurved && contents is { RollDegrees: 0, RowSpacing: null }
            && volume is null or { IsParallel: false, Rotary.IsCircular: true, Volume.Offset: (0, 0, 0) };
        var json = new JsonObject
        {
            ["version"] = !isOld ? OrbitVersion : volume is null ? FirstVersion : ConeVersion,
            ["beam"] = isParallel ? GeometryReader.Parallel : volume is null ? Fan : Cone,
        };

        if (volume is { Rotary: null })
        {
            json["vectors"] =
                new JsonArray([.. Enumerable.Range(0, volume.ViewCount).Select(view => List(volume.Vectors(view)))]);
            json["detector"] = new JsonObject { ["count"] = volume.DetectorColumns, ["rows"] = volume.DetectorRows };
        }
        else
        {
            AddViews(json, slice, volume?.Rotary);
            json["detector"] = DetectorOf(slice.Detector, volume?.Rotary?.Panel, contents);
        }

        if (isCurved)
            json["detector"]!["shape"] = Curved;
        JsonNode grid = json["image"] =
            new JsonObject { ["rows"] = image.Rows, ["columns"] = image.Columns, ["pixelSize"] = image.PixelSize };
        if (volume?.Volume is { } voxels)
        {
            (grid["slices"], grid["sliceSpacing"]) = (voxels.Slices, voxels.SliceSpacing);
            if (!isOld)
                grid["offset"] = List([voxels.Offset.X, voxels.Offset.Y, voxels.Offset.Z]);
        }

        if (contents.StatesKind)
        {
            json["data"] = contents.Slice.Counts is { } counts
                ? new JsonObject { ["kind"] = Counts, ["photons"] = counts.Photons, ["attenuation"] = counts.Attenuation }
                : new JsonObject { ["kind"] = LineIntegrals };
        }

        return json;
    }

    private static void AddViews(JsonObject json, ScanGeometry slice, RotaryScan? rotary)
    {
        if (slice is FanBeam fan)
            (json["sourceToAxis"], json["sourceToDetector"]) = (fan.SourceToAxis, fan.SourceToDetector);

        Angles angles = slice.Angles;
        if (ExactStep(angles) is { } step)
            json["angles"] = new JsonObject { ["count"] = angles.Count, ["startDegrees"] = angles[0], ["stepDegrees"] = step };
        else
            json["anglesDegrees"] = List(angles);

        if (rotary is { HelicalPitch: not 0 })
            json["helicalPitch"] = rotary.HelicalPitch;
        if (rotary is { LaminographyDegrees: not 0 })
            json["laminographyDegrees"] = rotary.LaminographyDegrees;
    }

    private static JsonObject DetectorOf(Detector row, FlatPanel? panel, GeometryContents stack)
    {
        var json = new JsonObject { ["count"] = row.Count, ["spacing"] = row.Spacing, ["center"] = row.Center };
        if (panel is not null)
        {
            (json["rows"], json["rowSpacing"]) = (panel.Rows, panel.RowSpacing);
            (json["centerRow"], json["rollDegrees"]) = (panel.CenterRow, panel.RollDegrees);
        }
        else if (stack.RollDegrees != 0 || stack.RowSpacing is not null)
        {
            (json["rowSpacing"], json["rollDegrees"]) = (stack.RowSpacing ?? row.Spacing, stack.RollDegrees);
        }

        return json;
    }

    private static JsonArray List(IEnumerable<double> numbers) => new([.. numbers.Select(number => JsonValue.Create(number))]);

    [GeneratedRegex(@"\[(\s+(?<number>[-+.\dE]+),?){3,12}\s+\]")]
    private static partial Regex ShortList();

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
