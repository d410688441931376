namespace LearnedGradient.IO;

/// <summary>A scan as its file holds it, before anything is corrected, turned or assumed.</summary>
/// <param name="Description">The format, the chosen array and its stored type, for the user to check.</param>
/// <param name="Sinograms">The measurements, as <c>[slice, view, detector]</c> as far as the format says.</param>
/// <param name="Metadata">What the file says of the geometry.</param>
internal sealed record StoredScan(string Description, ISliceReader Sinograms, ScanMetadata Metadata) : IDisposable
{
    /// <summary>Frames with the beam on and no object, as <c>[slice, frame, detector]</c>.</summary>
    public ISliceReader? Flats { get; init; }

    /// <summary>Frames with the beam off, as <c>[slice, frame, detector]</c>.</summary>
    public ISliceReader? Darks { get; init; }

    /// <summary>A warning for a user who does not give the angles.</summary>
    public string? AngleDoubt { get; init; }

    /// <summary>What the file states but could not be used, each with the reason.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>For formats that hold a single array.</summary>
    public static void RequireNoChoice(string? arrayName)
    {
        if (arrayName is not null)
        {
            throw new UnusableFileException(
                $"The file holds a single array, so there is no \"{arrayName}\" to choose.", "Leave out ScanOptions.ArrayName.");
        }
    }

    public void Dispose()
    {
        Sinograms.Dispose();
        Flats?.Dispose();
        Darks?.Dispose();
    }
}

/// <summary>What a file says of its own geometry, in this library's conventions. Null stands for not stated.</summary>
internal sealed record ScanMetadata
{
    public double[]? AnglesDegrees { get; init; }

    /// <summary>False if the file gives no unit for its angles, so that they may really be radians.</summary>
    public bool AngleUnitIsStated { get; init; }

    /// <summary>The spacing of the cells on the detector itself, not scaled to the axis.</summary>
    public double? DetectorSpacing { get; init; }

    public double? Center { get; init; }

    public double? SourceToAxis { get; init; }

    public double? SourceToDetector { get; init; }

    /// <summary>
    /// Whether the slices are the rows of a cone beam's panel. Its signs are then only as the vendor is believed to mean them.
    /// </summary>
    public bool IsCone { get; init; }

    /// <summary>Twelve numbers for each view of a cone, in the place of its angles, distances and spacings.</summary>
    public double[][]? Vectors { get; init; }

    /// <inheritdoc cref="RotaryScan.HelicalPitch"/>
    public double? HelicalPitch { get; init; }

    /// <inheritdoc cref="RotaryScan.LaminographyDegrees"/>
    public double? LaminographyDegrees { get; init; }

    /// <inheritdoc cref="FanBeam.IsCurved"/>
    public bool IsCurved { get; init; }

    /// <summary>Whether the views are tilts of a flat specimen, which is square to the beam at zero.</summary>
    public bool IsTiltSeries { get; init; }

    public double? RowSpacing { get; init; }

    public double? CenterRow { get; init; }

    public double? RollDegrees { get; init; }

    /// <summary>What a ray that meets nothing reads, where the projections are already divided by their flats.</summary>
    public double? OpenBeam { get; init; }

    /// <summary>
    /// By how many cells and rows each view's shadow lies towards higher ones, where the scanner moved on purpose.
    /// </summary>
    public (double Cells, double Rows)[]? Shifts { get; init; }

    /// <summary>The beam's energy in keV.</summary>
    public double? Energy { get; init; }

    /// <summary>From the object to the detector, in mm.</summary>
    public double? PropagationDistance { get; init; }

    /// <summary>The unit of all lengths, such as "mm".</summary>
    public string? LengthUnit { get; init; }

    /// <summary>True for line integrals, false for intensities.</summary>
    public bool? IsLineIntegrals { get; init; }
}
