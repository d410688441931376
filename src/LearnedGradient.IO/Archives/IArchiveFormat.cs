namespace LearnedGradient.IO;

/// <summary>A format of named arrays, among which the scan has to be found.</summary>
internal interface IArchiveFormat : IScanFormat
{
    ArrayArchive OpenArchive(string path);

    StoredScan IScanFormat.OpenScan(string path, string? arrayName) => ArchiveScan.Open(OpenArchive(path), arrayName);
}
