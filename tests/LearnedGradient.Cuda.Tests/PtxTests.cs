using System.Runtime.CompilerServices;

namespace LearnedGradient.Cuda.Tests;

public class PtxTests
{
    [Fact]
    public void Every_kernel_compiles_for_sm_70_and_so_for_all_later_GPUs()
    {
        Assert.Equal(10, GpuKernel.All.Select(kernel => PtxCompiler.Compile(kernel).Entry).Distinct().Count());
        Assert.All(GpuKernel.All.Select(PtxCompiler.Compile), ptx =>
        {
            Assert.Matches(@"\.version 6\.0\s+\.target sm_70\s+\.address_size 64", ptx.Text);
            Assert.Contains($".visible .entry {ptx.Entry}(", ptx.Text);
        });
    }

    [Fact]
    public void Kernels_store_once_with_no_atomics_doubles_or_approximations() => Assert.All(GpuKernel.All, kernel =>
    {
        string[] codes = [.. Program(kernel).Instructions.Select(instruction => instruction.Code)];
        Assert.Single(codes, code => code.StartsWith("st.", StringComparison.Ordinal));
        Assert.All(codes, code => Assert.DoesNotMatch(@"^(atom|red|call)\b|f64|approx|local", code));
    });

    [Fact]
    public void The_parameters_have_the_sizes_of_what_the_launcher_passes() => Assert.All(GpuKernel.All, kernel =>
    {
        IEnumerable<int> arrays = kernel.Method.GetParameters()[2..].Select(_ => Unsafe.SizeOf<DeviceArray>());
        Assert.Equal([sizeof(int), Unsafe.SizeOf<ScanShape>(), .. arrays], Program(kernel).Parameters.Select(p => p.Bytes));
    });

    private static PtxProgram Program(GpuKernel kernel) => new(PtxCompiler.Compile(kernel).Text);
}
