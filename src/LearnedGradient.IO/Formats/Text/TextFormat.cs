namespace LearnedGradient.IO;

internal sealed class TextFormat : IScanFormat
{
    public bool Recognizes(FileStart file) => file.Bytes is not [(byte)'{', ..] && TextFile.LooksLikeText(file.Bytes);

    public StoredScan OpenScan(string path, string? arrayName)
    {
        StoredScan.RequireNoChoice(arrayName);
        return TextScan.Open(path);
    }
}
