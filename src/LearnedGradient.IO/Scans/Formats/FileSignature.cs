namespace LearnedGradient.IO;

internal enum FileFormat
{
    Text,
    Npy,
    Npz,
    Tiff,
    Png,
    Hdf5,
    Matlab5,
    Matlab73,
}

/// <summary>Tells a file's format from its first bytes.</summary>
internal static class FileSignature
{
    private const int MatlabHeaderBytes = 128;

    /// <exception cref="InvalidInputException">The file is missing, or in no format that can be read.</exception>
    public static FileFormat Detect(string path)
    {
        using FileStream stream = InputFile.Open(path);
        byte[] start = new byte[512];
        start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        return start switch
        {
            [0x93, (byte)'N', (byte)'U', (byte)'M', ..] => FileFormat.Npy,
            [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..] => FileFormat.Npz,
            [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..] => FileFormat.Tiff,
            [0x89, (byte)'P', (byte)'N', (byte)'G', ..] => FileFormat.Png,
            _ when MatlabVersion(start) == 1 => FileFormat.Matlab5,
            _ when HasHdf5Signature(stream) => MatlabVersion(start) == 2 ? FileFormat.Matlab73 : FileFormat.Hdf5,
            [(byte)'{', ..] => throw new InvalidInputException(
                path, "This is JSON, not an array.", "Give a geometry file with --geometry."),
            _ when TextFile.LooksLikeText(start) => FileFormat.Text,
            _ => throw new InvalidInputException(
                path,
                WhatItIsInstead(start),
                "Give a scan as .npy, .npz, TIFF, HDF5, MATLAB (-v7 or -v7.3), PNG or text, or a folder of projections."),
        };
    }

    private static int MatlabVersion(byte[] start) => start.Length < MatlabHeaderBytes ? 0 : start[124..MatlabHeaderBytes] switch
    {
        [0, var version, (byte)'I', (byte)'M'] => version,
        [var version, 0, (byte)'M', (byte)'I'] => version,
        _ => 0,
    };

    /// <summary>HDF5 may follow a block of the user's own, of 512 bytes or any doubling of that.</summary>
    private static bool HasHdf5Signature(FileStream stream)
    {
        Span<byte> bytes = stackalloc byte[8];
        for (long offset = 0; offset + bytes.Length <= stream.Length; offset = Math.Max(512, 2 * offset))
        {
            stream.Position = offset;
            stream.ReadExactly(bytes);
            if (bytes[0] == 0x89 && bytes[1..].SequenceEqual("HDF\r\n\x1A\n"u8))
                return true;
        }

        return false;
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
