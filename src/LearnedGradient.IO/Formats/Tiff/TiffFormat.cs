namespace LearnedGradient.IO;

internal sealed class TiffFormat : IArrayFormat, IVolumeFormat, IOutputFormat
{
    public string Name => "TIFF";

    public IReadOnlyList<string> Endings => [".tif", ".tiff"];

    public bool HasSliceFiles => true;

    public bool Recognizes(FileStart file) =>
        file.Bytes is [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..];

    public NumericArray OpenArray(string path) => TiffArray.Open(path);

    public ISliceWriter Create(OutputRequest output) =>
        AtomicSliceWriter.ToFile(output, (stream, result) => new TiffWriter(stream, result));
}
