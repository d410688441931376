using System.Runtime.InteropServices;

namespace LearnedGradient.Cuda.Tests;

/// <summary>
/// The lazy device leaves the parts of a split tensor on the CPU, which would pass for a fault of ours. This gives it a
/// split that works, through libtorch's stable C interface, in which every value is 64 bits and a list is a handle.
/// </summary>
internal static unsafe partial class LazySplit
{
    private const string Library = "torch_cpu";

    public static void Register()
    {
        // libtorch keeps the pointer to the file's name.
        nint file = Marshal.StringToCoTaskMemUTF8(nameof(LazySplit));
        Succeed(aoti_torch_library_init_impl("aten", "Lazy", file, 0, out nint library));
        Succeed(aoti_torch_library_impl(library, "split_with_sizes_copy", &Split));
    }

    /// <summary>The stack holds the tensor, the sizes and the dimension, and takes the list of parts in their place.</summary>
    [UnmanagedCallersOnly]
    private static void Split(nint* stack, ulong arguments, ulong results)
    {
        using DisposeScope scope = NewDisposeScope();
        Succeed(torch_list_size(stack[1], out nint count));
        long[] sizes = new long[count];
        for (int i = 0; i < count; i++)
            Succeed(torch_list_get_item(stack[1], i, out sizes[i]));

        Tensor whole = Tensor.UnsafeCreateTensor(stack[0]);
        Succeed(torch_new_list_reserve_size(count, out stack[0]));
        foreach (Tensor part in whole.cpu().split(sizes, stack[2]))
            Succeed(torch_list_push_back(stack[0], part.contiguous().to(whole.device).DecoupleFromNativeHandle()));
    }

    private static void Succeed(int status) => Assert.Equal(0, status);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int aoti_torch_library_init_impl(string space, string device, nint file, uint line, out nint library);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int aoti_torch_library_impl(
        nint library, string operation, delegate* unmanaged<nint*, ulong, ulong, void> kernel);

    [LibraryImport(Library)]
    private static partial int torch_list_size(nint list, out nint size);

    [LibraryImport(Library)]
    private static partial int torch_list_get_item(nint list, nint index, out long item);

    [LibraryImport(Library)]
    private static partial int torch_new_list_reserve_size(nint size, out nint list);

    [LibraryImport(Library)]
    private static partial int torch_list_push_back(nint list, nint item);
}
