namespace LearnedGradient.IO;

/// <summary>
/// The hidden place beside a target where its result grows, held by one run at a time. It is either the future file itself, or
/// a folder to work in.
/// </summary>
internal sealed class PartialOutput : IDisposable
{
    private const string HeldFileName = "held";

    /// <summary>Unix locks a file only if nothing is shared. Windows always does, but has to allow renaming.</summary>
    private static readonly FileShare Exclusive = OperatingSystem.IsWindows() ? FileShare.Delete : FileShare.None;

    private readonly string target;

    /// <summary>Takes over what an earlier run left under the fixed name, of either kind, or else starts afresh.</summary>
    /// <exception cref="InvalidInputException">Another run holds the place.</exception>
    public PartialOutput(string target, bool asFolder, bool hasFixedName)
    {
        this.target = target;
        string fullPath = System.IO.Path.GetFullPath(target), folder = System.IO.Path.GetDirectoryName(fullPath)!;
        string name = System.IO.Path.GetFileName(fullPath) + (hasFixedName ? "" : $".{Guid.NewGuid():N}");
        Path = System.IO.Path.Combine(folder, $".{name}.partial");
        Directory.CreateDirectory(folder);
        IsLeftOver = System.IO.Path.Exists(Path);
        IsFolder = IsLeftOver ? Directory.Exists(Path) : asFolder;
        Stream = Hold();
    }

    public string Path { get; }

    public bool IsFolder { get; private set; }

    /// <summary>Whether an earlier run made it.</summary>
    public bool IsLeftOver { get; }

    /// <summary>The file whose lock keeps other runs out: the future result, or a scratch file in the folder.</summary>
    public FileStream Stream { get; private set; }

    private string HeldPath => IsFolder ? Inside(HeldFileName) : Path;

    /// <summary>Tidies up where a failure must not hide the error, or the signal, that is being dealt with.</summary>
    public static void TryDelete(string path)
    {
        try
        {
            Delete(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // What stays is hidden, and by its name unfinished.
        }
    }

    public string Inside(string name) => System.IO.Path.Combine(Path, name);

    /// <summary>Discards whatever an earlier run left.</summary>
    public void Clear(bool asFolder)
    {
        if (asFolder == IsFolder)
        {
            Stream.SetLength(0);
            DeleteAllButHeld(Delete);
        }
        else
        {
            Discard();
            IsFolder = asFolder;
            Stream = Hold();
        }
    }

    public void Flush()
    {
        Stream.Flush(flushToDisk: true);
        Disk.FlushFolder(System.IO.Path.GetDirectoryName(HeldPath)!);
    }

    /// <summary>Deletes it. The lock goes last, so that no other run moves in meanwhile.</summary>
    public void Discard()
    {
        DeleteAllButHeld(TryDelete);
        TryDelete(HeldPath);
        Stream.Dispose();
        if (IsFolder && !File.Exists(HeldPath))
            TryDelete(Path);
    }

    /// <summary>Lets go of it, and leaves it on the disk.</summary>
    public void Dispose() => Stream.Dispose();

    private static void Delete(string path)
    {
        if (Directory.Exists(path))
            Directory.Delete(path, recursive: true);
        else
            File.Delete(path);
    }

    private void DeleteAllButHeld(Action<string> delete)
    {
        if (IsFolder && Directory.Exists(Path))
            Array.ForEach([.. Directory.GetFileSystemEntries(Path).Except([HeldPath])], delete);
    }

    private FileStream Hold()
    {
        // Whatever a link leads to would be overwritten.
        if (new[] { Path, HeldPath }.FirstOrDefault(path => new FileInfo(path).LinkTarget is not null) is { } link)
            throw new InvalidInputException(target, $"The link {link} stands where the unfinished result goes.", "Delete it.");
        if (IsFolder)
            Directory.CreateDirectory(Path);

        FileStream stream;
        try
        {
            stream = new FileStream(HeldPath, FileMode.OpenOrCreate, FileAccess.ReadWrite, Exclusive, bufferSize: 0);
        }
        catch (IOException error) when (File.Exists(HeldPath))
        {
            throw InUse(error);
        }

        if (File.Exists(HeldPath))
            return stream;

        // The other run finished between our opening and locking, so this is its result by now.
        stream.Dispose();
        throw InUse(null);
    }

    private InvalidInputException InUse(Exception? error) =>
        new(target, "Another run is writing this result.", "Wait for it to end, or choose another name.", error);
}
