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
/// this process's memory: no folder need be writable, and processes cannot disturb each other. It also brings in any
/// <see cref="SuppliedTorch"/>.
/// </summary>
internal static partial class TorchLoader
{
    private const string Binding = "LibTorchSharp";

    private static readonly Lazy<nint> Patched = new(LoadPatchedCopy);

    [ModuleInitializer]
    [SuppressMessage("Usage", "CA2255", Justification = "The handler must be in place before the first use of torch.")]
    internal static void Register()
    {
        if (!OperatingSystem.IsLinux())
            return;

        // The runtime raises this event only after its own search has failed, so nothing is loaded early or without need.
        if (AssemblyLoadContext.GetLoadContext(Assembly.GetExecutingAssembly()) is { } context)
            context.ResolvingUnmanagedDll += (_, name) => name == Binding ? Patched.Value : 0;
        if (SuppliedTorch.Folder is null)
            SuppliedTorch.LoadIfNamed();
    }

    /// <summary>The path of a native library: among those that the user supplied, or else those of the program.</summary>
    internal static string? Find(string library) =>
        (AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "")
        .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
        .Append(AppContext.BaseDirectory)
        .Prepend(SuppliedTorch.Folder)
        .OfType<string>()
        .Select(folder => Path.Combine(folder, library))
        .FirstOrDefault(File.Exists);

    /// <summary>Loads a library, or gives the reason that it cannot be loaded in the dynamic loader's own words.</summary>
    internal static string? LoadError(string path)
    {
        try
        {
            NativeLibrary.Load(path);
            return null;
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            // The lines before are the runtime's advice on debugging.
            return error.Message.Trim().Split('\n')[^1].TrimEnd('.');
        }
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

    [LibraryImport("libc", EntryPoint = "memfd_create", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int CreateMemoryFile(string name, uint flags);
}
