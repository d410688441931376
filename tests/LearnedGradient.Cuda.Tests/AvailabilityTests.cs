namespace LearnedGradient.Cuda.Tests;

public sealed class AvailabilityTests : IDisposable
{
    public void Dispose() => ProjectorBackends.Unregister(CPU);

    [Fact]
    public void Enable_gives_a_GPU_or_says_why_not()
    {
        if (OnGpuAttribute.Absence is null)
            Assert.Equal("cuda:0", CudaBackend.Enable().ToString());
        else
            AssertUnavailable(() => CudaBackend.Enable(), @"-p:TorchBackend=cuda|NVIDIA driver|compute capability");
    }

    [Fact]
    public void A_library_that_does_not_load_is_not_called_missing()
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder["libtorch_cuda.so"], "cut");
        string loader = OperatingSystem.IsLinux() ? @"libtorch_cuda\.so: file too short" : "";
        AssertUnavailable(() => Prerequisites.CheckLibrary(folder["libtorch_cuda.so"]), $"cannot be loaded: .*{loader}.*LGD_LIB");
        AssertUnavailable(() => Prerequisites.CheckLibrary(null), "CPU-only.*TorchBackend=cuda.*LGD_LIBTORCH");
    }

    [Fact]
    public void The_real_driver_or_its_absence_gives_no_raw_error()
    {
        Exception error = Record.Exception(() => Prerequisites.CheckHardware(new NativeDriver(), 0));
        Assert.True(error is null or CudaUnavailableException, error?.ToString());
    }

    [Fact]
    public void A_missing_broken_or_old_driver_is_named()
    {
        AssertLacking(Failing("CudaVersion", new DllNotFoundException()), 0, @"no NVIDIA driver: libcuda\.so\.1.*Install");
        AssertLacking(Failing("CountDevices", new CudaDriverException("cuInit", "MISMATCH")), 0, "cuInit.*MISMATCH.*nvidia-smi");
        AssertLacking(new RecordingDriver { Cuda = new(11, 8) }, 0, @"CUDA 11\.8.*12\.0.*Update");
    }

    [Fact]
    public void A_missing_or_old_GPU_is_named()
    {
        var driver = new RecordingDriver { Gpus = [new(7, 0), new(6, 1), new(12, 0)] };
        Prerequisites.CheckHardware(driver, 0);
        Prerequisites.CheckHardware(driver, 2);
        AssertLacking(driver, 1, @"capability 6\.1.*7\.0.*newer GPU");
        AssertLacking(driver, 3, "no GPU 3.*cuda:0 to cuda:2");
        AssertLacking(driver, -1, "no GPU -1");
        AssertLacking(new RecordingDriver { Gpus = [] }, 0, "finds no GPU.*CUDA_VISIBLE_DEVICES");
    }

    [Fact]
    public void Kernels_that_pass_the_self_check_are_registered()
    {
        var driver = new RecordingDriver();
        CudaBackend.Install(driver, 0, CPU);
        Assert.Equal(10, driver.Launches.DistinctBy(launch => launch.Program.Entry).Count());

        driver.Launches.Clear();
        new RayTransform(Scans.Fan).Apply(Scans.Fan.Images());
        Assert.Single(driver.Launches);
    }

    // PTX writes floats in hexadecimal: each 1 becomes 1.004.
    [Theory]
    [InlineData("ProjectRays", "0f3F800000", "0f3F808000")]
    [InlineData("BackProjectRays", "0f3F800000", "0f3F808000")]
    [InlineData("ProjectPixels", "0f3F800000", "0f3F808000")]
    [InlineData("BackProjectPixels", "0f3F800000", "0f3F808000")]
    [InlineData("BackProjectPixels", "st.f32", "ret;")]
    public void A_kernel_that_is_slightly_off_or_writes_nothing_fails_the_self_check(string kernel, string right, string wrong)
    {
        var driver = new RecordingDriver
        {
            Translate = ptx => ptx.Entry == $"Kernel_{kernel}" ? ptx.Text.Replace(right, wrong) : ptx.Text,
        };

        AssertUnavailable(() => CudaBackend.Install(driver, 0, CPU), "self-check.*Use the CPU");
        Assert.Null(ProjectorBackends.Find(CPU));
    }

    [Theory]
    [InlineData("RetainPrimaryContext", "CUDA_ERROR_OUT_OF_MEMORY", "ran out of memory.*Stop other programs")]
    [InlineData("Load", "CUDA_ERROR_INVALID_PTX", "CUDA_ERROR_INVALID_PTX.*update the NVIDIA driver")]
    [InlineData("Launch", "CUDA_ERROR_LAUNCH_FAILED", "CUDA_ERROR_LAUNCH_FAILED.*nvidia-smi")]
    public void A_driver_error_during_set_up_comes_with_a_remedy(string call, string error, string message) =>
        AssertUnavailable(() => CudaBackend.Install(Failing(call, new CudaDriverException(call, error)), 0, CPU), message);

    [Fact]
    public void A_device_without_kernels_is_an_error_and_not_a_fallback()
    {
        Tensor elsewhere = Scans.Fan.Images().to(META);
        var error = Assert.Throws<InvalidOperationException>(() => new RayTransform(Scans.Fan).Apply(elsewhere));
        Assert.Contains("no projection kernels for tensors on meta", error.Message);
        Assert.Contains("CudaBackend.Enable(1)", ProjectorBackends.Missing(new Device(DeviceType.CUDA, 1)).Message);
    }

    private static RecordingDriver Failing(string call, Exception error) => new() { Failures = { [call] = error } };

    private static void AssertLacking(ICudaDriver driver, int index, string message) =>
        AssertUnavailable(() => Prerequisites.CheckHardware(driver, index), message);

    private static void AssertUnavailable(Action action, string message) =>
        Assert.Matches(message, Assert.Throws<CudaUnavailableException>(action).Message);
}
