using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LearnedGradient.Cuda.Tests;

/// <summary>A launch as the driver saw it. Each argument has as many bytes as the PTX declares.</summary>
internal sealed record RecordedLaunch(PtxProgram Program, int Threads, byte[][] Arguments);

/// <summary>A driver whose GPUs are the PTX interpreter. As in the real one, each thread has a stack of contexts.</summary>
internal sealed unsafe class RecordingDriver : ICudaDriver
{
    private readonly List<(PtxProgram Program, nint Context)> functions = [];
    private readonly ConcurrentDictionary<int, Stack<nint>> contexts = [];

    public Version Cuda { get; init; } = new(12, 8);

    public Version[] Gpus { get; init; } = [new(8, 6)];

    /// <summary>Calls that throw, by name.</summary>
    public Dictionary<string, Exception> Failures { get; } = [];

    /// <summary>Changes the PTX as it is loaded.</summary>
    public Func<Ptx, string> Translate { get; init; } = kernel => kernel.Text;

    public List<RecordedLaunch> Launches { get; } = [];

    /// <summary>The calling thread's contexts.</summary>
    public Stack<nint> Contexts => contexts.GetOrAdd(Environment.CurrentManagedThreadId, _ => []);

    public IEnumerable<nint> LoadedInto => functions.Select(function => function.Context);

    public static nint PrimaryContext(int index) => 1000 + index;

    public Version CudaVersion() => Answer(Cuda);

    public int CountDevices() => Answer(Gpus.Length);

    public Version ComputeCapability(int index) => Answer(Gpus[index]);

    public nint RetainPrimaryContext(int index) => Answer(PrimaryContext(index));

    public void PushContext(nint context) => Contexts.Push(context);

    public void PopContext() => Contexts.Pop();

    public nint Load(Ptx kernel)
    {
        var program = new PtxProgram(Translate(kernel));
        Assert.Equal(program.Entry, kernel.Entry);
        functions.Add((program, Contexts.Peek()));
        return Answer(functions.Count - 1);
    }

    public void Launch(nint function, int blocks, int threadsInBlock, void** arguments)
    {
        (PtxProgram program, nint context) = Answer(functions[(int)function]);
        Assert.Equal(context, Contexts.Peek());
        Assert.True(blocks > 0 && threadsInBlock is > 0 and <= 1024);

        byte[][] values = [.. program.Parameters.Select((slot, i) => new Span<byte>(arguments[i], slot.Bytes).ToArray())];
        Launches.Add(new RecordedLaunch(program, blocks * threadsInBlock, values));

        var named = program.Parameters.Zip(values, (parameter, value) => (parameter.Name, value)).ToDictionary();
        var thread = new PtxThread(program, named, Allocations(program, values[2..]));
        for (int index = 0; index < blocks * threadsInBlock; index++)
            thread.Run(index / threadsInBlock, threadsInBlock, index % threadsInBlock);
    }

    /// <summary>The arrays among the arguments, of which the last is the output.</summary>
    private static Allocation[] Allocations(PtxProgram program, byte[][] arrays)
    {
        GpuKernel kernel = GpuKernel.All.Single(kernel => PtxCompiler.Compile(kernel).Entry == program.Entry);
        return
        [
            .. kernel.Method.GetParameters()[2..].Select((parameter, i) => new Allocation(
                BitConverter.ToInt64(arrays[i], 0),
                BitConverter.ToInt64(arrays[i], 8) * Marshal.SizeOf(parameter.ParameterType.GenericTypeArguments[0]),
                Output: i == arrays.Length - 1)),
        ];
    }

    private T Answer<T>(T value, [CallerMemberName] string call = "") =>
        Failures.TryGetValue(call, out Exception? error) ? throw error : value;
}
