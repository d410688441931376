namespace LearnedGradient.IO;

/// <summary>Every format that is read or written.</summary>
internal static class FileFormats
{
    /// <summary>
    /// The first that recognises a file reads it: MATLAB 7.3 is also HDF5, and nearly anything may be text. Likewise the first
    /// whose ending fits writes a result, and a Zarr's name may end in a slash.
    /// </summary>
    private static readonly IFileFormat[] All =
    [
        new TwoDetectFormat(),
        new TiffFormat(),
        new NiftiFormat(),
        new NpyFormat(),
        new NpzFormat(),
        new PngFormat(),
        new JpegFormat(),
        new BmpFormat(),
        new MatlabFormat(),
        new Hdf5Format(),
        new MrcFormat(),
        new DicomFormat(),
        new ZeissFormat(),
        new NikonFormat(),
        new BrukerFormat(),
        new WaygateFormat(),
        new TescanFormat(),
        new TextFormat(),
        new ZarrFormat(),
        new TiffFolderFormat(),
    ];

    /// <summary>For messages: the usual ending of each format that images come in.</summary>
    public static string VolumeEndings => string.Join(", ", Of<IVolumeFormat>().Select(format => format.Endings[0]));

    public static IEnumerable<T> Of<T>()
        where T : IFileFormat => All.OfType<T>();

    /// <summary>Tells the format of a scan from its first bytes.</summary>
    /// <exception cref="InvalidInputException">The file is missing, or in no format that can be read.</exception>
    public static IScanFormat Detect(string path)
    {
        using var file = new FileStart(path);
        IScanFormat? found = Of<IScanFormat>().FirstOrDefault(format => format.Recognizes(file));
        if (found is null or TextFormat && UnreadFormats.OfScan(file) is var (cause, remedy))
            throw new InvalidInputException(path, cause, remedy);
        return found ?? throw new InvalidInputException(
            path,
            "The file's format is not known, or it is damaged.",
            "If it holds bare values, give ScanOptions.Shape and ScanOptions.Dtype. Otherwise give a scan as .npy, .npz, " +
            "TIFF, HDF5, MATLAB, MRC, PNG or text, a folder of projections, or a scanner's own file.");
    }

    /// <summary>The format in which a whole folder is one array, if there is one.</summary>
    public static IFolderFormat? OfFolder(string folder) => Of<IFolderFormat>().FirstOrDefault(format => format.Holds(folder));

    /// <summary>The files in a folder that a lab scanner saved its scans as.</summary>
    public static string[] ScannerFilesIn(string folder) =>
    [
        .. ScannerFolder.Files(folder)
            .Where(path => Of<IScannerFormat>().Any(format => format.NamesScan(path) && Holds(path, format))),
    ];

    /// <summary>Any program may leave a .log in a folder, even an empty one.</summary>
    private static bool Holds(string path, IScanFormat format)
    {
        if (new FileInfo(path).Length == 0)
            return false;

        using var file = new FileStart(path);
        return format.Recognizes(file);
    }
}
