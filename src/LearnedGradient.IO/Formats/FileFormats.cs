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
        new TiffFormat(),
        new NiftiFormat(),
        new NpyFormat(),
        new NpzFormat(),
        new PngFormat(),
        new MatlabFormat(),
        new Hdf5Format(),
        new DicomFormat(),
        new ZeissFormat(),
        new NikonFormat(),
        new BrukerFormat(),
        new WaygateFormat(),
        new TextFormat(),
        new ZarrFormat(),
        new TiffFolderFormat(),
    ];

    public static IEnumerable<T> Of<T>()
        where T : IFileFormat => All.OfType<T>();

    /// <summary>Tells the format of a scan from its first bytes.</summary>
    /// <exception cref="InvalidInputException">The file is missing, or in no format that can be read.</exception>
    public static IScanFormat Detect(string path)
    {
        using var file = new FileStart(path);
        return Of<IScanFormat>().FirstOrDefault(format => format.Recognizes(file)) ?? throw (file.Bytes is [(byte)'{', ..]
            ? new InvalidInputException(
                path, "This is JSON, not an array.", "Give a geometry file with ScanOptions.GeometryPath.")
            : new InvalidInputException(
                path,
                WhatItIsInstead(file.Bytes),
                "Give a scan as .npy, .npz, TIFF, HDF5, MATLAB (-v7 or -v7.3), PNG or text, a folder of projections, " +
                    "or a scanner's .xtekct, .log, .pca or .txrm."));
    }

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

    private static string WhatItIsInstead(byte[] start) => start switch
    {
        [0xFF, 0xD8, 0xFF, ..] => "This is a JPEG picture, which does not keep measured values.",
        [0x1F, 0x8B, ..] => "This file is packed with gzip, and has to be unpacked first.",
        _ when start.Length > 132 && start.AsSpan(128).StartsWith("DICM"u8) => "This is a DICOM image, not a sinogram.",
        _ when start.Length > 348 && start.AsSpan(344).StartsWith("n+1"u8) => "This is a NIfTI image, which is not read here.",
        [0 or 10, 0, 0, 0, _, _, 0, 0, _, _, 0, 0, 0, 0, 0, 0, > 0, 0, 0, 0, ..] => "This is a MATLAB 4 file.",
        _ => "The file is damaged, or its format is not known.",
    };
}
