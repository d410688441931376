using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;

namespace LearnedGradient.Cuda;

/// <summary>A kernel as PTX assembly, and the name of its entry point there.</summary>
internal sealed record Ptx(string Entry, string Text);

/// <summary>
/// The only use of ILGPU's machinery, and it needs no GPU. ILGPU's own runtime would make a second CUDA context, in which
/// libtorch's memory and its order of work are unknown.
/// </summary>
internal static class PtxCompiler
{
    private static readonly Lazy<Dictionary<GpuKernel, Ptx>> Compiled = new(CompileAll);

    /// <summary>The PTX's target. The driver translates it for any GPU from there on.</summary>
    public static Version OldestCapability { get; } = new(7, 0);

    public static Ptx Compile(GpuKernel kernel) => Compiled.Value[kernel];

    private static Dictionary<GpuKernel, Ptx> CompileAll()
    {
        using var context = Context.Create(builder => builder.Inlining(InliningMode.Aggressive));
        var target = new CudaArchitecture(OldestCapability.Major, OldestCapability.Minor);
        using var backend = new PTXBackend(context, target, CudaInstructionSet.ISA_60, nvvmAPI: null!);
        return GpuKernel.All.ToDictionary(kernel => kernel, kernel =>
        {
            var entry = EntryPointDescription.FromImplicitlyGroupedKernel(kernel.Method);
            var compiled = (PTXCompiledKernel)backend.Compile(entry, KernelSpecialization.Empty);
            return new Ptx(compiled.Name, compiled.PTXAssembly);
        });
    }
}
