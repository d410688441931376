using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Loader;
using Microsoft.Win32.SafeHandles;

namespace LearnedGradient;

/// <summary>
/// Lets TorchSharp load where libstdc++ is older than GCC 13's, as on Debian 12. Its native library asks for the symbol
/// version GLIBCXX_3.4.32 but uses nothing from it, so a copy in which that request is optional works. The copy lives in
/// this process's memory: no folder need be writable, and processes cannot disturb each other.
/// </summary>
internal static partial class TorchLoader
{
    private const string Binding = "LibTorchSharp";

    private static readonly Lazy<nint> Patched = new(LoadPatchedCopy);

    // The runtime raises this event only after its own search has failed, so nothing is loaded early or without need.
    [ModuleInitializer]
    [SuppressMessage("Usage", "CA2255", Justification = "The handler must be in place before the first use of torch.")]
    internal static void Register()
    {
        if (OperatingSystem.IsLinux() && AssemblyLoadContext.GetLoadContext(Assembly.GetExecutingAssembly()) is { } context)
            context.ResolvingUnmanagedDll += (_, name) => name == Binding ? Patched.Value : 0;
    }

    private static nint LoadPatchedCopy()
    {
        if (Find($"lib{Binding}.so") is not { } binding || Find("libtorch.so") is not { } libtorch)
            return 0;

        byte[] image = File.ReadAllBytes(binding);
        if (!ElfVersionNeeds.MakeOptional(image, "GLIBCXX_3.4.32"u8))
            return 0;

        // The descriptor stays open: the dynamic loader knows a library by its path, and a reused number would alias it.
        const uint CloseOnExec = 1;
        int descriptor = CreateMemoryFile(Binding, CloseOnExec);
        if (descriptor < 0)
            return 0;
        using (var file = new SafeFileHandle(descriptor, ownsHandle: false))
            RandomAccess.Write(file, image, 0);

        NativeLibrary.Load(libtorch);
        nint handle = NativeLibrary.Load($"/proc/self/fd/{descriptor}");

        // Spares each native function a failing search of its own.
        NativeLibrary.SetDllImportResolver(typeof(torch).Assembly, (name, _, _) => name == Binding ? handle : 0);
        return handle;
    }

    private static string? Find(string library) =>
        (AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "")
        .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
        .Append(AppContext.BaseDirectory)
        .Select(folder => Path.Combine(folder, library))
        .FirstOrDefault(File.Exists);

    [LibraryImport("libc", EntryPoint = "memfd_create", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int CreateMemoryFile(string name, uint flags);
}
