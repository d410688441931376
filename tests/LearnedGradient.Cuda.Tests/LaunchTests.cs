using System.Runtime.InteropServices;

namespace LearnedGradient.Cuda.Tests;

public class LaunchTests
{
    private readonly RecordingDriver driver = new();

    [Fact]
    public unsafe void Each_PTX_parameter_gets_its_value_and_tensors_are_passed_in_place()
    {
        (Tensor images, Tensor sinograms) = (Scans.Fan.Images(4).narrow(0, 1, 3), Scans.Fan.Sinograms(3));
        Backend()(Scans.Fan, Discretization.RayDriven).Project(images, sinograms);

        RecordedLaunch launch = Assert.Single(driver.Launches);
        Assert.InRange(launch.Threads, 3 * 6 * 14, 3 * 6 * 14 + 127);
        Assert.Equal([3 * 6 * 14], Argument<int>("index"));
        Assert.Equal([8, 9, 6, 14, BitConverter.SingleToInt32Bits(6.2f)], Argument<int>("shape"));
        Assert.Equal(6 * 14, Argument<long>("rays")[1]);
        fixed (float* pixels = images.AsSpan(), cells = sinograms.AsSpan())
        {
            Assert.Equal([(long)pixels, 3 * 8 * 9], Argument<long>("images"));
            Assert.Equal([(long)cells, 3 * 6 * 14], Argument<long>("sinograms"));
        }

        T[] Argument<T>(string name)
            where T : struct
        {
            int position = Array.FindIndex(launch.Program.Parameters, parameter => parameter.Name.Split('_')[1] == name);
            return MemoryMarshal.Cast<byte, T>(launch.Arguments[position].AsSpan()).ToArray();
        }
    }

    [Fact]
    public void All_kernels_are_loaded_at_once_into_the_chosen_GPUs_primary_context()
    {
        _ = new DriverLauncher(driver, index: 3);

        Assert.Equal(Enumerable.Repeat(RecordingDriver.PrimaryContext(3), 10), driver.LoadedInto);
        Assert.Empty(driver.Contexts);
    }

    [Fact]
    public async Task Another_thread_can_launch_and_keeps_its_own_context()
    {
        IDeviceProjector projector = Backend()(Scans.Fan, Discretization.RayDriven);
        (Tensor sinogram, Tensor image) = (Scans.Fan.Sinograms(), Scans.Fan.Images());

        nint[] contextsAfter = await Task.Factory.StartNew(
            () =>
            {
                driver.PushContext(RecordingDriver.PrimaryContext(1));
                projector.BackProject(sinogram, image);
                return driver.Contexts.ToArray();
            },
            TaskCreationOptions.LongRunning);

        Assert.Equal([RecordingDriver.PrimaryContext(1)], contextsAfter);
        Rig.AssertClose(new RayTransform(Scans.Fan).Adjoint.Apply(sinogram), image);
    }

    [Fact]
    public void A_failed_launch_throws_and_leaves_no_context_behind()
    {
        IDeviceProjector projector = Backend()(Scans.Fan, Discretization.RayDriven);
        driver.Failures[nameof(driver.Launch)] = new CudaDriverException("cuLaunchKernel", "CUDA_ERROR_LAUNCH_FAILED");

        Assert.Throws<CudaDriverException>(() => projector.Project(Scans.Fan.Images(), Scans.Fan.Sinograms()));
        Assert.Empty(driver.Contexts);
    }

    [Theory, InlineData(0, 0), InlineData(2, 1), InlineData(5, 3)]
    public void A_batch_is_split_where_it_outgrows_a_launch(int slices, int launches)
    {
        var transform = new RayTransform(Scans.Fan);
        Tensor images = Scans.Fan.Images(slices);

        Tensor sinograms = Rig.With(Backend(mostValues: 2 * 6 * 14), CPU, _ => transform.Apply(images));

        Assert.Equal(launches, driver.Launches.Count);
        Assert.Equal([slices, 6, 14], sinograms.shape);
        for (int slice = 0; slice < slices; slice++)
            Rig.AssertClose(transform.Apply(images[slice]), sinograms[slice]);
    }

    [Fact]
    public void A_geometry_is_prepared_once_for_both_directions_and_outlives_the_callers_scope()
    {
        var transform = new RayTransform(Scans.Fan);
        LinearOperator roundTrip = transform.Then(transform.Adjoint);
        (ProjectorBackend backend, int prepared) = (Backend(), 0);

        Tensor result = Rig.With(Counting, CPU, _ => roundTrip.Apply(Tensors.Scoped(() => roundTrip.Apply(Scans.Fan.Images()))));

        Assert.Equal((1, 4), (prepared, driver.Launches.Count));
        Rig.AssertClose(roundTrip.Then(roundTrip).Apply(Scans.Fan.Images()), result);

        IDeviceProjector Counting(ScanGeometry geometry, Discretization discretization)
        {
            prepared++;
            return backend(geometry, discretization);
        }
    }

    private ProjectorBackend Backend(int mostValues = 1000) =>
        GpuProjector.Backend(new DriverLauncher(driver, 0), CPU, mostValues);
}
