namespace LearnedGradient.IO;

internal sealed class PngFormat : IArrayFormat, IOutputFormat
{
    public string Name => "PNG";

    public IReadOnlyList<string> Endings => [".png"];

    public bool Holds16Bits => false;

    public bool Recognizes(FileStart file) => file.Bytes is [0x89, (byte)'P', (byte)'N', (byte)'G', ..];

    public NumericArray OpenArray(string path) => PngArray.Open(path);

    public ISliceWriter Create(OutputRequest output) => Png.Create(output);
}
