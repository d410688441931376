namespace LearnedGradient.IO;

/// <summary>The <c>CtData</c> structs of the University of Helsinki's open data sets and of its HelTomo toolbox.</summary>
/// <remarks>They are made for ASTRA, so their angles and directions are already ours.</remarks>
internal static class HelsinkiCtData
{
    public static bool Holds(ArrayArchive archive, NumericArray array) =>
        array.Name.EndsWith(".sinogram", StringComparison.Ordinal)
        && Parameter(archive, array, "distanceSourceOrigin") is not null;

    public static ScanLayout Read(ArrayArchive archive, NumericArray sinogram)
    {
        double? Length(params string[] names) => StatedGeometry.Length(Parameter(archive, sinogram, names));

        ScanMetadata metadata = new ScanMetadata
        {
            // Newer files keep the size before binning under the plain name.
            DetectorSpacing = Length("pixelSizePost", "pixelSize"),
            SourceToAxis = Length("distanceSourceOrigin"),
            SourceToDetector = Length("distanceSourceDetector"),
            LengthUnit = Parameter(archive, sinogram, "distanceUnit") is { IsText: true, IsList: true } unit
                ? string.Concat(unit.ReadList().Select(code => (char)code))
                : "mm",
            IsLineIntegrals = true,
        }.WithAngles(Parameter(archive, sinogram, "angles"), prescribedUnit: "degrees");

        // MATLAB shows one slice as (view, detector) and a cone-beam scan as (detector, view, row), unless the angles disagree.
        int? views = metadata.AnglesDegrees?.Length;
        bool viewsRunFastest = sinogram.Length(1) == sinogram.Length(2) || views is null
            ? sinogram.Rank == 2
            : views != sinogram.Length(1);
        return new ScanLayout("Helsinki CtData", sinogram, viewsRunFastest ? AxisOrder.TransposedPages : AxisOrder.AsStored)
        {
            Metadata = metadata,
        };
    }

    private static NumericArray? Parameter(ArrayArchive archive, NumericArray sinogram, params string[] names) =>
        archive.Find(ArrayArchive.PrefixOf(sinogram.Name) + "parameters.", names);
}
