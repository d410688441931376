namespace LearnedGradient.IO;

/// <summary>A cone beam for people.</summary>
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
}
