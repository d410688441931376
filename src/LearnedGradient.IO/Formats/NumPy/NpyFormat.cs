namespace LearnedGradient.IO;

internal sealed class NpyFormat : IArrayFormat, IVolumeFormat, IOutputFormat
{
    public string Name => "NumPy .npy";

    public IReadOnlyList<string> Endings => [".npy"];

    public bool Holds16Bits => false;

    public bool Recognizes(FileStart file) => file.Bytes is [0x93, (byte)'N', (byte)'U', (byte)'M', ..];

    public NumericArray OpenArray(string path) => Npy.OpenArray(path);

    public ISliceWriter Create(OutputRequest output) => Npy.Create(output);
}
