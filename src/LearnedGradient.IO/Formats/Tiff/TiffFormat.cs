namespace LearnedGradient.IO;

internal sealed class TiffFormat : IArrayFormat, IImageFormat, IOutputFormat
{
    public string Name => "TIFF";

    public IReadOnlyList<string> Endings => [".tif", ".tiff"];

    public bool Recognizes(FileStart file) =>
        file.Bytes is [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..];

    public NumericArray OpenArray(string path) => TiffArray.Open(path);

    public List<CatalogEntry>? ListImages(string path, string name) => path.EndsIn(Endings) ? TiffImages.List(path, name) : null;

    public ISliceWriter Create(OutputRequest output) =>
        AtomicSliceWriter.ToFile(output, (stream, result) => new TiffWriter(stream, result));
}
