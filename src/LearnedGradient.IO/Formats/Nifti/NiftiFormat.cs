namespace LearnedGradient.IO;

internal sealed class NiftiFormat : IImageFormat, IOutputFormat
{
    public IReadOnlyList<string> Endings => [".nii", ".nii.gz"];

    public List<CatalogEntry>? ListImages(string path, string name) =>
        path.EndsIn(Endings) ? CatalogEntry.InFileOrder(NiftiFile.Slices(path, name)) : null;

    public ISliceWriter Create(OutputRequest output) => NiftiSliceWriter.Create(output);
}
