namespace LearnedGradient.IO;

/// <summary>The <c>CtData</c> structs of the University of Helsinki's open data sets and of its HelTomo toolbox.</summary>
/// <remarks>They are made for ASTRA, so their angles and directions are already ours.</remarks>
internal static class HelsinkiCtData
{
    public static bool Holds(ArrayArchive archive, NumericArray array) =>
        array.Name.EndsWith(".sinogram", StringComparison.Ordinal)
        && archive.Find(ArrayArchive.PrefixOf(array.Name), "parameters.distanceSourceOrigin") is not null;

    public static ScanLayout Read(StatedValues stated, NumericArray sinogram)
    {
        string group = ArrayArchive.PrefixOf(sinogram.Name) + "parameters.";
        double? Length(string name) => stated.Length(stated.Find(group, name));

        ScanMetadata metadata = new ScanMetadata
        {
            // Newer files keep the size before binning under the plain name.
            DetectorSpacing = Length("pixelSizePost") ?? Length("pixelSize"),
            SourceToAxis = Length("distanceSourceOrigin"),
            SourceToDetector = Length("distanceSourceDetector"),
            IsCone = sinogram.Length(0) > 1,
            LengthUnit = stated.Archive.Find(group, "distanceUnit") is { IsText: true, IsList: true } unit
                ? string.Concat(unit.ReadList().Select(code => (char)code))
                : "mm",
            IsLineIntegrals = true,
        };
        metadata = stated.WithAngles(metadata, stated.Find(group, "angles"), [sinogram.Length(1), sinogram.Length(2)], "degrees");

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
}
