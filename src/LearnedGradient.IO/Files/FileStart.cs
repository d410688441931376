using System.Text;

namespace LearnedGradient.IO;

/// <summary>An open file and its first bytes, by which its format is told.</summary>
internal sealed class FileStart : IDisposable
{
    private const int Length = 512;

    /// <exception cref="InvalidInputException">The file is missing, empty or unreadable.</exception>
    public FileStart(string path)
    {
        Stream = InputFile.Open(path);
        byte[] bytes = new byte[Length];
        Bytes = bytes[..Stream.ReadAtLeast(bytes, Length, throwOnEndOfStream: false)];
    }

    public Stream Stream { get; }

    public byte[] Bytes { get; }

    /// <summary>Whether the file starts as text that has these ASCII words in it, in any case and encoding.</summary>
    public bool Mentions(string words) =>
        TextFile.LooksLikeText(Bytes)
        && Encoding.Latin1.GetString(Array.FindAll(Bytes, code => code != 0)).Contains(words, StringComparison.OrdinalIgnoreCase);

    public void Dispose() => Stream.Dispose();
}
