namespace LearnedGradient.IO;

/// <summary>A file that is written under another name and then renamed, so that its path never holds half of one.</summary>
internal sealed class AtomicFile : IDisposable
{
    private readonly string path;
    private readonly string partialPath;

    /// <exception cref="InvalidInputException">The path cannot be written.</exception>
    public AtomicFile(string path)
    {
        if (Directory.Exists(path))
            throw new InvalidInputException(path, "This is a folder.", "Give the name of a file to write.");

        this.path = path;
        try
        {
            string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
            Directory.CreateDirectory(folder);
            partialPath = Path.Combine(folder, $".{Path.GetFileName(path)}.{Guid.NewGuid():N}.partial");
            Stream = new FileStream(partialPath, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(path, "The file cannot be created.", "Choose a folder that you can write to.", error);
        }
    }

    public FileStream Stream { get; }

    public static void Write(string path, Action<Stream> write)
    {
        using var file = new AtomicFile(path);
        write(file.Stream);
        file.Commit();
    }

    public static void WriteText(string path, string text) =>
        Write(path, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(text)));

    public void Commit()
    {
        Stream.Flush(flushToDisk: true);
        Stream.Dispose();
        File.Move(partialPath, path, overwrite: true);
    }

    /// <summary>Deletes the unfinished file. Any thread may call this at any time, as a signal handler does.</summary>
    public void Abandon() => PartialOutput.TryDelete(partialPath);

    public void Dispose()
    {
        File.Delete(partialPath);
        Stream.Dispose();
    }
}
