using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace LearnedGradient.Cuda;

/// <summary>Recognises a full GPU. TorchSharp gives all of libtorch's errors one type, so only their text tells.</summary>
internal static partial class GpuMemory
{
    /// <summary>The cause and the remedy, if the error or one inside it is a lack of GPU memory; otherwise null.</summary>
    public static string? ExplainShortage(Exception? error) => error switch
    {
        null => null,
        ExternalException when Shortage().IsMatch(error.Message) =>
            $"The GPU ran out of memory{Request(error.Message)}. Stop other programs that use it (nvidia-smi lists them), " +
            "choose a GPU with more memory, work on smaller images or fewer slices at once, or use the CPU.",
        AggregateException several => several.InnerExceptions.Select(ExplainShortage).FirstOrDefault(text => text is not null),
        _ => ExplainShortage(error.InnerException),
    };

    private static string Request(string message) =>
        RequestedSize().Match(message) is { Success: true } size ? $" when asked for {size.Value} more" : "";

    // In turn: libtorch's allocator and the CUDA runtime; the driver; cuBLAS, cuDNN, cuFFT and cuSOLVER.
    [GeneratedRegex(@"CUDA (error: )?out of memory|CUDA_ERROR_OUT_OF_MEMORY|\bCU\w+_(ALLOC|DEVICE_ALLOCATION)_FAILED")]
    private static partial Regex Shortage();

    [GeneratedRegex(@"(?<=Tried to allocate )[\d.]+ \w+")]
    private static partial Regex RequestedSize();
}
