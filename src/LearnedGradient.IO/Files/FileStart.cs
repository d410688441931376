using System.Text;

namespace LearnedGradient.IO;

/// <summary>An open file and its first bytes, by which its format is told.</summary>
internal sealed class FileStart : IDisposable
{
    private const int Length = 512;

    /// <summary>A scanner's settings take up to 10 KB, and twice that as UTF-16. Its telling words may be anywhere.</summary>
    private const int TextLength = 64 << 10;

    private string? text;

    /// <exception cref="InvalidInputException">The file is missing, empty or unreadable.</exception>
    public FileStart(string path)
    {
        (Path, Stream) = (path, InputFile.Open(path));
        Bytes = First(Length);
    }

    public string Path { get; }

    public Stream Stream { get; }

    public byte[] Bytes { get; }

    /// <summary>Whether the file starts as text that has these ASCII words in it, in any case and encoding.</summary>
    public bool Mentions(string words)
    {
        text ??= TextFile.LooksLikeText(Bytes) ? Encoding.Latin1.GetString(First(TextLength)).Replace("\0", "") : "";
        return text.Contains(words, StringComparison.OrdinalIgnoreCase);
    }

    public void Dispose() => Stream.Dispose();

    private byte[] First(int most)
    {
        byte[] bytes = new byte[Math.Min(most, Stream.Length)];
        Stream.Position = 0;
        return bytes[..Stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)];
    }
}
