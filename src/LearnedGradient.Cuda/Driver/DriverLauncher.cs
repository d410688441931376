namespace LearnedGradient.Cuda;

/// <summary>
/// Launches kernels in libtorch's context and on its stream, so they see its memory and need no synchronisation.
/// The context and the kernels stay loaded for the life of the process, as libtorch's do.
/// </summary>
internal sealed unsafe class DriverLauncher : IKernelLauncher
{
    // Small enough that the 5460 rays of one small sinogram still spread over dozens of multiprocessors.
    private const int ThreadsInBlock = 128;

    private readonly ICudaDriver driver;
    private readonly nint context;
    private readonly Dictionary<GpuKernel, nint> functions;

    /// <summary>Loads every kernel now, so that none can fail to load in a backward pass.</summary>
    public DriverLauncher(ICudaDriver driver, int index)
    {
        this.driver = driver;
        context = driver.RetainPrimaryContext(index);
        using var current = new CurrentContext(driver, context);
        functions = GpuKernel.All.ToDictionary(kernel => kernel, kernel => driver.Load(PtxCompiler.Compile(kernel)));
    }

    public void Launch(GpuKernel kernel, int threads, ScanShape shape, ReadOnlySpan<DeviceArray> arrays)
    {
        fixed (DeviceArray* array = arrays)
        {
            // In the index's place ILGPU takes the number of threads, and any beyond it return at once.
            void** arguments = stackalloc void*[2 + arrays.Length];
            arguments[0] = &threads;
            arguments[1] = &shape;
            for (int i = 0; i < arrays.Length; i++)
                arguments[2 + i] = array + i;

            using var current = new CurrentContext(driver, context);
            driver.Launch(functions[kernel], Compute.DivideUp(threads, ThreadsInBlock), ThreadsInBlock, arguments);
        }
    }

    /// <summary>The current context belongs to the thread, which may be autograd's, or be at work on another GPU.</summary>
    private readonly ref struct CurrentContext
    {
        private readonly ICudaDriver driver;

        public CurrentContext(ICudaDriver driver, nint context)
        {
            this.driver = driver;
            driver.PushContext(context);
        }

        public void Dispose() => driver.PopContext();
    }
}
