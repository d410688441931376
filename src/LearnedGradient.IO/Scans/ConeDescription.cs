using System.Text.Json.Nodes;

namespace LearnedGradient.IO;

/// <summary>A cone beam for people, and for the record that an output keeps.</summary>
internal static class ConeDescription
{
    /// <summary>All that a geometry file would say, in words.</summary>
    public static Finding[] Describe(this ConeBeam cone, PhotonCounts? counts)
    {
        (FlatPanel panel, VolumeGrid volume) = (cone.Detector, cone.Volume);
        string roll = $"roll {panel.RollDegrees:G6} degrees";
        return
        [
            .. new Acquisition(cone.Fan, counts).Describe().SelectMany(finding => (Finding[])(finding.Topic switch
            {
                "Beam" => [new("Beam", $"cone, R {cone.SourceToAxis:G6}, D {cone.SourceToDetector:G6}")],
                "Detector" =>
                [
                    finding,
                    new("Rows", $"{panel.Rows} of {panel.RowSpacing:G6}, center {panel.CenterRow:G6}, {roll}"),
                ],
                "Image" => [finding, new("Volume", $"{Wording.Count(volume.Slices, "slice")}, {volume.SliceSpacing:G6} apart")],
                _ => [finding],
            })),
        ];
    }

    /// <summary>The text of its geometry file.</summary>
    public static JsonObject ToJson(this ConeBeam cone, PhotonCounts? counts)
    {
        JsonObject json = GeometryFile.ToJson(new Acquisition(cone.Fan, counts));
        (JsonNode panel, JsonNode image) = (json["detector"]!, json["image"]!);
        (json["version"], json["beam"]) = (2, "cone");
        (panel["rows"], panel["rowSpacing"]) = (cone.Detector.Rows, cone.Detector.RowSpacing);
        (panel["centerRow"], panel["rollDegrees"]) = (cone.Detector.CenterRow, cone.Detector.RollDegrees);
        (image["slices"], image["sliceSpacing"]) = (cone.Volume.Slices, cone.Volume.SliceSpacing);
        return json;
    }
}
