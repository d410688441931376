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

    public void Dispose() => Stream.Dispose();
}
