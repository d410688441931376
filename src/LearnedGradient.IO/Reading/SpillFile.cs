using Microsoft.Win32.SafeHandles;

namespace LearnedGradient.IO;

/// <summary>A temporary file for what does not fit in memory. It vanishes when it is closed or the process ends.</summary>
internal sealed class SpillFile : IDisposable
{
    private readonly string source, folder = Path.GetTempPath();
    private readonly long bytes;
    private readonly FileStream stream;
    private readonly SafeFileHandle handle;

    /// <param name="source">The file whose values these are, for messages.</param>
    /// <param name="bytes">The size that it will have.</param>
    /// <exception cref="InvalidInputException">The folder for temporary files is missing, closed to us or too full.</exception>
    public SpillFile(string source, long bytes)
    {
        (this.source, this.bytes) = (source, bytes);
        string path = Path.Combine(folder, $"lgd-{Guid.NewGuid():N}.spill");
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite, BufferSize = 0 };
        if (OperatingSystem.IsWindows())
            options.Options = FileOptions.DeleteOnClose;
        else
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;

        try
        {
            if (new DriveInfo(folder).AvailableFreeSpace is var free && free < bytes)
                throw Failure($"has only {free >> 20} MB free");

            stream = new FileStream(path, options);
            handle = stream.SafeFileHandle;

            // Without a name, the file cannot outlive even a process that is killed.
            if (!OperatingSystem.IsWindows())
                File.Delete(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Failure("is missing or cannot be written", error);
        }
    }

    public void Write(long offset, ReadOnlySpan<byte> values)
    {
        try
        {
            RandomAccess.Write(handle, values, offset);
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            // The second is how .NET reports a limit on the size of files.
            throw Failure("is full", error);
        }
    }

    public void Read(long offset, Span<byte> values)
    {
        try
        {
            handle.ReadExactly(offset, values);
        }
        catch (IOException error)
        {
            throw Failure("cannot be read", error);
        }
    }

    public void Dispose() => stream.Dispose();

    private InvalidInputException Failure(string fault, Exception? error = null) => new(
        source,
        $"Its unpacked slices need a temporary file of {(bytes >> 20) + 1} MB, but {folder} {fault}.",
        $"Set {(OperatingSystem.IsWindows() ? "TMP" : "TMPDIR")} to a folder with room, allow more memory, or take fewer slices.",
        error);
}
