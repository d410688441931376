namespace LearnedGradient.IO;

/// <summary>Names the formats that are known but not read, each with a way to convert it.</summary>
internal static class UnreadFormats
{
    private const string ByFiji = "Open it in Fiji, and save it as TIFF.";

    /// <summary>What a file that is given as a scan is instead, if that is known.</summary>
    public static (string Cause, string Remedy)? OfScan(FileStart file) => OfArray(file) ?? file.Bytes switch
    {
        [(byte)'{', ..] => ("This is JSON, not an array.", "Give a geometry file with ScanOptions.GeometryPath."),
        _ when At(file, 128, "DICM"u8) => Image("DICOM"),
        _ when At(file, 344, "n+1\0"u8) || At(file, 4, "n+2\0"u8) || file.Path.EndsIn(".nii.gz") => Image("NIfTI"),
        [0x1F, 0x8B, ..] => Packed("gzip"),
        [(byte)'7', (byte)'z', 0xBC, 0xAF, ..] => Packed("7-Zip"),
        _ when At(file, 0, "Rar!\x1A"u8) => Packed("RAR"),
        _ => null,
    };

    /// <summary>The same for a file that is given as an image.</summary>
    public static UnusableFileException? OfImage(string path)
    {
        using var file = new FileStart(path);
        return OfArray(file) is var (cause, remedy) ? new UnusableFileException(cause, remedy) : null;
    }

    private static (string Cause, string Remedy)? OfArray(FileStart file) => file.Bytes switch
    {
        [0, 0, 0, 3, _, _, _, _, 0, 0, 0, 0 or 1, ..] => Gatan("DM3"),
        [0, 0, 0, 4, 0, 0, _, _, _, _, _, _, 0, 0, 0, 0 or 1, ..] => Gatan("DM4"),
        _ when At(file, 0, "VMS.XI"u8) => Unread("a Varian XIM picture", "Read it with pylinac's XIM, and save it as .npy."),
        _ when At(file, 0, "NRRD000"u8) => Unread("an NRRD file", ByFiji),
        _ when At(file, 0, "ObjectType"u8) && file.Mentions("ElementDataFile") => Unread("a MetaImage", ByFiji),
        _ when At(file, 0, "SIMPLE  ="u8) => Unread("a FITS file", ByFiji),
        _ when At(file, 0, "CTDATA-HEADER"u8) => Unread("a Scanco file", "Export it as TIFF with the scanner's software."),
        [(byte)'{', ..] when file.Mentions("Dim_1") && file.Mentions("ByteOrder") =>
            Unread("an ESRF EDF file", "Convert it: `fabio-convert -F tif IN.edf`."),
        [(byte)'I', (byte)'I', 0x97, 0x01, ..] => Unread("an FEI SER file", "Read it with HyperSpy, and save it as TIFF."),
        [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5, ..] =>
            Unread("a classic netCDF file", "Convert it: `nccopy -k nc4 IN OUT`."),
        [0 or 10, 0, 0, 0, _, _, 0, 0, _, _, 0, 0, 0, 0, 0, 0, > 0, 0, 0, 0, ..] =>
            Unread("a MATLAB 4 file", "Save it with -v7 or -v7.3."),
        _ => null,
    };

    private static bool At(FileStart file, int offset, ReadOnlySpan<byte> mark) =>
        file.Bytes.Length > offset && file.Bytes.AsSpan(offset).StartsWith(mark);

    private static (string, string) Unread(string kind, string remedy) => ($"This is {kind}, which is not read.", remedy);

    private static (string, string) Gatan(string kind) =>
        Unread($"a Gatan {kind} file", "Convert it with IMOD: `dm2mrc IN OUT.mrc`.");

    private static (string, string) Image(string kind) =>
        ($"This is a {kind} image, not a sinogram.", "To scan a CT image, use SimulationJob.");

    private static (string, string) Packed(string packer) => ($"This file is packed with {packer}.", "Unpack it first.");
}
