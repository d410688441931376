using Microsoft.Win32.SafeHandles;

namespace LearnedGradient.IO;

/// <summary>A result that is a folder. It lists its own files, so that a later run can tell them from the user's.</summary>
internal sealed class FolderDraft(PartialOutput partial, string target) : IDraft
{
    private const string ListName = ".lgd-files";

    /// <summary>File managers leave these in any folder that they show.</summary>
    private static readonly string[] Litter = [".DS_Store", "Thumbs.db"];

    private readonly string root = partial.Inside("result");
    private readonly HashSet<string> unflushedFiles = [], unflushedFolders = [];

    /// <summary>The real path of the folder that a name stands for, so that a link to it stays a link.</summary>
    /// <exception cref="InvalidInputException">Something is there that must not be replaced.</exception>
    public static string Locate(string name)
    {
        string path = FolderWalk.RealPath(Path.TrimEndingDirectorySeparator(Path.GetFullPath(name)))
            ?? throw new InvalidInputException(name, "The links in this path lead nowhere.", "Choose another name.");
        path = Path.TrimEndingDirectorySeparator(path);
        return Obstacle(path) is { } cause
            ? throw new InvalidInputException(name, cause, "Give the name of a new folder.")
            : path;
    }

    /// <summary>The files that were written into a folder, or null if it is not a result of ours.</summary>
    public static string[]? FilesOfResult(string folder) =>
        Path.Combine(folder, ListName) is var list && File.Exists(list) ? File.ReadAllLines(list) : null;

    /// <summary>Writes into a file, which is created with its folders if need be. Names are relative, with slashes.</summary>
    public SafeFileHandle OpenToWrite(string name)
    {
        string path = Path.GetFullPath(name, root), folder = Path.GetDirectoryName(path)!;
        if (unflushedFiles.Add(path) && !unflushedFolders.Contains(folder))
        {
            Directory.CreateDirectory(folder);
            while (folder != partial.Path && unflushedFolders.Add(folder))
                folder = Path.GetDirectoryName(folder)!;
        }

        return File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.Write);
    }

    public SafeFileHandle OpenToRead(string name) => File.OpenHandle(Path.GetFullPath(name, root));

    public void WriteText(string name, string text)
    {
        byte[] bytes = System.Text.Encoding.UTF8.GetBytes(text);
        using SafeFileHandle file = OpenToWrite(name);
        RandomAccess.Write(file, bytes, 0);
        RandomAccess.SetLength(file, bytes.Length);
    }

    /// <exception cref="InvalidDataException">The file is missing or has another length.</exception>
    public void Require(string name, long length)
    {
        if (new FileInfo(Path.GetFullPath(name, root)) is not { Exists: true } file || file.Length != length)
            throw new InvalidDataException($"{name} is missing or cut short");
    }

    public void Flush()
    {
        foreach (string file in unflushedFiles)
            Disk.FlushFile(file);
        foreach (string folder in unflushedFolders)
            Disk.FlushFolder(folder);
        unflushedFiles.Clear();
        unflushedFolders.Clear();
    }

    public void Publish()
    {
        WriteText(ListName, string.Concat(Contents(root).Order(StringComparer.Ordinal).Select(name => name + "\n")));
        Flush();

        // Hours may have passed since the first look. Neither the user's files nor the result may be lost.
        if (Obstacle(target) is { } cause)
        {
            string refuge = Enumerable.Range(2, int.MaxValue - 2).Select(n => $"{target}.{n}").First(path => !Path.Exists(path));
            Directory.Move(root, refuge);
            throw new InvalidInputException(target, cause, $"The finished result is in {refuge} instead.");
        }

        // No system renames onto a folder that has files in it. The old one goes when the partial output does.
        string replaced = partial.Inside($"replaced-{Guid.NewGuid():N}");
        if (Directory.Exists(target))
            Directory.Move(target, replaced);
        try
        {
            Directory.Move(root, target);
        }
        catch (Exception) when (Directory.Exists(replaced))
        {
            Directory.Move(replaced, target);
            throw;
        }
    }

    public void Dispose()
    {
        // No file stays open from one slice to the next.
    }

    /// <summary>Why a result cannot take the place of what is at a path, or null if it can.</summary>
    private static string? Obstacle(string path)
    {
        if (!Directory.Exists(path))
            return Path.Exists(path) ? "This is a file, but the result is a folder." : null;
        if (path == FolderWalk.RealPath(Environment.CurrentDirectory))
            return "This is the current folder, which cannot be replaced by the result.";
        if (DriveInfo.GetDrives().Any(drive => drive.Name == path))
            return "This is the top of a disk or a mount, which cannot be replaced by the result.";

        HashSet<string> ours = [.. FilesOfResult(path) ?? []];
        return Contents(path).FirstOrDefault(name => !ours.Contains(name)) is { } foreign
            ? $"The folder holds {foreign}, which is no part of an earlier result and would be lost."
            : null;
    }

    private static IEnumerable<string> Contents(string folder) => Directory
        .EnumerateFileSystemEntries(folder, "*", SearchOption.AllDirectories)
        .Where(path => !Litter.Contains(Path.GetFileName(path)))
        .Select(path => Path.GetRelativePath(folder, path).Replace(Path.DirectorySeparatorChar, '/'))
        .Where(name => name != ListName);
}
