namespace LearnedGradient.IO;

internal sealed class NpzFormat : IScanFormat
{
    public bool Recognizes(FileStart file) => file.Bytes is [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..];

    public StoredScan OpenScan(string path, string? arrayName) => ArchiveScan.Open(Npz.Open(path), arrayName);
}
