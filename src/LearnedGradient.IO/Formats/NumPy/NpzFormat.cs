namespace LearnedGradient.IO;

internal sealed class NpzFormat : IArchiveFormat
{
    public bool Recognizes(FileStart file) => file.Bytes is [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..];

    public ArrayArchive OpenArchive(string path) => Npz.Open(path);
}
