using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace LearnedGradient.IO;

/// <summary>Makes what has been written outlast a power cut.</summary>
internal static partial class Disk
{
    private const int ReadOnly = 0;

    public static void FlushFile(string path)
    {
        using SafeFileHandle file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        RandomAccess.FlushToDisk(file);
    }

    /// <summary>On Unix the name of a new file is safe only once its folder is flushed, and .NET opens no folders.</summary>
    public static void FlushFolder(string path)
    {
        if (OperatingSystem.IsWindows() || Open(path, ReadOnly) is not (>= 0 and var descriptor))
            return;

        using var folder = new SafeFileHandle(descriptor, ownsHandle: true);
        RandomAccess.FlushToDisk(folder);
    }

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);
}
