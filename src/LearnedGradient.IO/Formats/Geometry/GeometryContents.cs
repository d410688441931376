namespace LearnedGradient.IO;

/// <summary>All that a geometry file holds.</summary>
/// <param name="Slice">The scan of each slice, and the dose. For a volume, the scan of a slice that is most like it.</param>
/// <param name="Volume">The views, if the detector rows see one volume together.</param>
/// <param name="StatesKind">Whether it says what kind the data are.</param>
internal sealed record GeometryContents(Acquisition Slice, VectorGeometry? Volume, bool StatesKind)
{
    /// <summary>Whether it gives the pixels, or leaves them to the default.</summary>
    public bool StatesImage { get; init; } = true;

    /// <summary>The roll of a stack of slices. That of a volume is in its views.</summary>
    public double RollDegrees { get; init; }

    /// <summary>The distance between the rows of a stack of slices, if it is not that between its cells.</summary>
    public double? RowSpacing { get; init; }

    /// <summary>A volume's scan, with the kind of data left open.</summary>
    public static GeometryContents Of(VectorGeometry volume) => new(
        new(volume.Rotary is { Slice: var slice } && slice.Divergence * volume.Volume.Slice.Radius < 1
            ? slice.With(image: volume.Volume.Slice)
            : volume.Orbit.SliceScan(volume.Volume.Slice)),
        volume,
        StatesKind: false);
}
