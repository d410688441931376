using System.Runtime.InteropServices;

namespace LearnedGradient;

/// <summary>Between large pieces of work of unlike sizes, whose freed blocks would otherwise pile up unused.</summary>
internal static partial class FreeMemory
{
    /// <summary>Hands back to the system what the collector and glibc's allocator hold free.</summary>
    public static void Release()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        if (OperatingSystem.IsLinux() && !RuntimeInformation.RuntimeIdentifier.Contains("musl", StringComparison.Ordinal))
            _ = Trim(0);
    }

    [LibraryImport("libc", EntryPoint = "malloc_trim")]
    private static partial int Trim(nuint padding);
}
