namespace LearnedGradient.IO;

/// <summary>MAT-files: level 5, and version 7.3, which is HDF5 behind the same header.</summary>
internal sealed class MatlabFormat : IArchiveFormat
{
    private const int HeaderBytes = 128;
    private const int Level5 = 1, Version73 = 2;

    public bool Recognizes(FileStart file) =>
        Version(file.Bytes) == Level5 || (Version(file.Bytes) == Version73 && Hdf5Format.HasSignature(file.Stream));

    public ArrayArchive OpenArchive(string path)
    {
        using var file = new FileStart(path);
        return Version(file.Bytes) == Level5 ? Matlab5File.Open(path) : Hdf5File.Open(path, isMatlab: true);
    }

    private static int Version(byte[] start) => start.Length < HeaderBytes ? 0 : start[124..HeaderBytes] switch
    {
        [0, var version, (byte)'I', (byte)'M'] => version,
        [var version, 0, (byte)'M', (byte)'I'] => version,
        _ => 0,
    };
}
