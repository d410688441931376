namespace LearnedGradient.IO;

/// <summary>DICOM files often have no extension, so any file is tried.</summary>
internal sealed class DicomFormat : IImageFormat
{
    public IReadOnlyList<string> Endings => [".dcm"];

    public List<CatalogEntry>? ListImages(string path, string name) => DicomFile.Entries(path);
}
