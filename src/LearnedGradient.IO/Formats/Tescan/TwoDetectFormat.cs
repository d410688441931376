namespace LearnedGradient.IO;

/// <summary>A slice of CWI's 2DeteCT collection: FleX-ray's rows joined into one sinogram, beside its dark and flats.</summary>
internal sealed class TwoDetectFormat : IScannerFormat
{
    // The folders state no geometry. This is that of the authors' reconstruction script, in mm.
    private const int Views = 3601, Columns = 1912;
    private const double SourceToAxis = 431.019989, SourceToDetector = 529.000488, Pitch = 0.0748;

    public bool NamesScan(string path) =>
        Path.GetFileName(path) == "sinogram.tif"
        && File.Exists(Beside(path, "dark.tif")) && File.Exists(Beside(path, "flat1.tif"));

    public bool Recognizes(FileStart file) => NamesScan(file.Path) && new TiffFormat().Recognizes(file);

    public StoredScan OpenScan(string path, string? arrayName)
    {
        StoredScan.RequireNoChoice(arrayName);
        NumericArray array = TiffArray.Open(path);
        var sinogram = new SliceReader(array, AxisOrder.AsStored);
        bool isWhole = sinogram.Shape is { Slices: 1, Rows: Views, Columns: Columns };
        var metadata = new ScanMetadata
        {
            AnglesDegrees = ScannerGeometry.EvenAngles(Views, 0, 360.0 / (Views - 1)),
            AngleUnitIsStated = true,
            SourceToAxis = SourceToAxis,
            SourceToDetector = SourceToDetector,
            DetectorSpacing = Pitch,
            LengthUnit = "mm",
        };
        return !isWhole
            ? new StoredScan($"TIFF {array}", sinogram, new ScanMetadata())
            : new StoredScan($"2DeteCT sinogram.tif {array}, with the collection's published geometry", sinogram, metadata)
            {
                Flats = Frames("flat1.tif", "flat2.tif"),
                Darks = Frames("dark.tif"),
            };

        SliceReader Frames(params string[] names)
        {
            NumericArray[] rows = [.. names.Select(name => Beside(path, name)).Where(File.Exists)
                .Select(file => UnusableFileException.Guard(file, () => TiffArray.Open(file)))];
            NumericArray row = new ConstantArray(path, [1, Columns], 0);
            return new SliceReader(PictureStack.Join(path, rows, like: row), AxisOrder.Projections);
        }
    }

    private static string Beside(string path, string name) => Path.Combine(ScannerFolder.Of(path), name);
}
