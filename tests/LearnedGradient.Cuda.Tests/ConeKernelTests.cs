using LearnedGradient.Kernels;

namespace LearnedGradient.Cuda.Tests;

public class ConeKernelTests
{
    private static readonly ConeBeam Rolled =
        new(Angles.Even(4, 10, 90), new FlatPanel(7, 5, 1.5, 3.2, 1.4, 1.8, 3), 20, 35, new VolumeGrid(3, 4, 5));

    [Theory, InlineData(Hardware.CpuAccelerator), InlineData(Hardware.PtxInterpreter), OnGpu]
    public void Both_directions_match_the_CPU_on_random_geometries(Hardware hardware)
    {
        foreach (VectorGeometry cone in RandomCones(hardware == Hardware.PtxInterpreter ? 4 : 30))
            AssertMatchesCpu(hardware, cone, batch: hardware == Hardware.PtxInterpreter ? [] : [2]);
    }

    [Theory, InlineData(Hardware.CpuAccelerator), InlineData(Hardware.PtxInterpreter), OnGpu]
    public void Both_directions_match_the_CPU_on_random_orbits(Hardware hardware)
    {
        foreach (VectorGeometry orbit in SmallOrbits(hardware == Hardware.PtxInterpreter ? 3 : 12))
            AssertMatchesCpu(hardware, orbit, batch: []);
    }

    [Theory, InlineData(Hardware.CpuAccelerator), InlineData(Hardware.PtxInterpreter), OnGpu]
    public void Extreme_geometries_match_the_CPU(Hardware hardware)
    {
        var angles = Angles.Even(3, 0, 45);
        var grid = new VolumeGrid(3, 4, 5);
        ConeBeam[] cones =
        [
            new(angles, new FlatPanel(1, 1), 10, 20, new VolumeGrid(1, 1, 1)),
            new(angles, new FlatPanel(3, 3, 50), 10, 20, grid),
            new(angles, new FlatPanel(9, 20, 0.01), 10, 20, grid),
            new(angles, new FlatPanel(4, 4, center: 1e300), 10, 20, grid),
            new(angles, new FlatPanel(4, 4, centerRow: -1e300), 10, 20, grid),
            new(angles, new FlatPanel(11, 5, 4), grid.Slice.Radius * 1.001, 8, grid),
        ];
        foreach (ConeBeam cone in cones)
            AssertMatchesCpu(hardware, VectorGeometry.Circular(cone), batch: []);
    }

    [Theory, InlineData(Hardware.CpuAccelerator), OnGpu]
    public void Back_projection_is_the_transpose(Hardware hardware)
    {
        foreach (LinearOperator op in RandomCones(10).Concat(SmallOrbits(6)).SelectMany(Operators))
        {
            using DisposeScope scope = NewDisposeScope();
            (Tensor x, Tensor y) = (Values(op.Domain), Values(op.Range));
            Rig.AssertClose(
                On(hardware, device => (op.Apply(x.to(device)) * y.to(device)).sum()),
                On(hardware, device => (op.Adjoint.Apply(y.to(device)) * x.to(device)).sum()),
                tolerance: 5e-6);
        }
    }

    [Theory, InlineData(Hardware.CpuAccelerator), OnGpu]
    public void Reconstructors_and_autograd_match_the_CPU(Hardware hardware)
    {
        LinearOperator roundTrip = new ConeTransform(Rolled).Then(new Fdk(Rolled));
        Func<Device, Tensor>[] computations =
        [
            device =>
                new FdkReconstructor(Rolled).Reconstruct(Values(Space.ProjectionsOf(VectorGeometry.Circular(Rolled))).to(device)),
            device => new ConeTvReconstructor(Rolled, new TvOptions { Iterations = 2 })
                .Reconstruct(Values(Space.ProjectionsOf(VectorGeometry.Circular(Rolled))).to(device)),
            device =>
            {
                Tensor x = Values(roundTrip.Domain, 2).to(device).requires_grad_();
                return autograd.grad([roundTrip.Apply(x).square().sum()], [x])[0];
            },
        ];
        foreach (Func<Device, Tensor> compute in computations)
            Rig.AssertClose(compute(CPU), On(hardware, compute));
    }

    [Fact]
    public void No_tensor_is_left_behind_on_the_CPU()
    {
        IReconstructor[] methods = [new FdkReconstructor(Rolled), new ConeTvReconstructor(Rolled, new() { Iterations = 2 })];
        foreach (IReconstructor method in methods)
        {
            Rig.AssertMatchesCpu(Hardware.LazyDevice, device =>
            {
                if (device.type != DeviceType.CPU)
                    ProjectorBackends.Register(device, new ThroughHost());
                return method.Reconstruct(Values(Space.ProjectionsOf(VectorGeometry.Circular(Rolled))).to(device));
            });
        }
    }

    // PTX writes floats in hexadecimal: each 1 becomes 1.004.
    [Theory]
    [InlineData("ProjectVolumeRays"), InlineData("BackProjectVolumeRays"), InlineData("ProjectVoxels")]
    [InlineData("BackProjectVoxels"), InlineData("ResamplePanel"), InlineData("SpreadPanel")]
    public void A_kernel_that_is_slightly_off_fails_the_self_check(string kernel)
    {
        var driver = new RecordingDriver
        {
            Translate = ptx => ptx.Entry == $"Kernel_{kernel}" ? ptx.Text.Replace("0f3F800000", "0f3F808000") : ptx.Text,
        };

        Assert.Contains("self-check", Assert.Throws<CudaUnavailableException>(() => CudaBackend.Install(driver, 0, CPU)).Message);
        Assert.Null(ProjectorBackends.FindForVolumes(CPU));
    }

    [Fact]
    public void Installed_kernels_serve_the_transform_and_a_device_without_any_is_an_error()
    {
        var driver = new RecordingDriver();
        var transform = new ConeTransform(Rolled);
        CudaBackend.Install(driver, 0, CPU);
        driver.Launches.Clear();
        WhileRegistered(() => transform.Apply(Values(transform.Domain)));

        Assert.Equal(
            ["Kernel_ProjectVolumeRays", "Kernel_ResamplePanel"], driver.Launches.Select(launch => launch.Program.Entry));
        Assert.Throws<InvalidOperationException>(() => transform.Apply(Values(transform.Domain).to(META)));
    }

    private static void AssertMatchesCpu(Hardware hardware, VectorGeometry scan, long[] batch)
    {
        foreach (LinearOperator op in Operators(scan).SelectMany(op => new[] { op, op.Adjoint }))
        {
            using DisposeScope scope = NewDisposeScope();
            Tensor input = Values(op.Domain, batch);
            Rig.AssertClose(op.Apply(input), On(hardware, device => op.Apply(input.to(device))), tolerance: 2e-5);
        }
    }

    private static Tensor On(Hardware hardware, Func<Device, Tensor> compute)
    {
        if (hardware == Hardware.Gpu)
            return Rig.On(hardware, compute);

        IKernelLauncher launcher =
            hardware == Hardware.CpuAccelerator ? new CpuAcceleratorLauncher() : new DriverLauncher(new RecordingDriver(), 0);
        ProjectorBackends.Register(CPU, new GpuVolumeBackend(launcher, CPU));
        return WhileRegistered(() => compute(CPU));
    }

    private static Tensor WhileRegistered(Func<Tensor> compute)
    {
        try
        {
            return compute();
        }
        finally
        {
            ProjectorBackends.Unregister(CPU);
        }
    }

    /// <summary>Each pair of kernels.</summary>
    private static IEnumerable<LinearOperator> Operators(VectorGeometry scan)
    {
        foreach (UprightPanels upright in UprightPanels.For(scan))
        {
            foreach (Discretization way in Enum.GetValues<Discretization>())
                yield return VolumeKernelOperator.Projector(upright.Panels, way, upright.Axis);
            if (!upright.AreReal)
                yield return VolumeKernelOperator.Resampler(upright.Panels, scan.Part(someViews: upright.Views));
        }
    }

    /// <summary>Cells finer and coarser than voxels, off-centre panels with roll, and sources close by.</summary>
    private static IEnumerable<VectorGeometry> RandomCones(int count) => Enumerable.Range(0, count).Select(seed =>
    {
        var random = new Random(seed);
        double pixel = random.LogUniform(0.01, 100), zoom = random.Uniform(1, 3);
        var grid = new VolumeGrid(
            random.Next(1, 9), random.Next(1, 9), random.Next(1, 9), pixel, pixel * random.LogUniform(0.5, 2));
        var angles = Angles.FromDegrees(Enumerable.Range(0, random.Next(1, 5))
            .Select(_ => random.Chance(0.3) ? 45 * random.Next(8) : random.Uniform(-400, 400)));
        (int cells, int rows) = (random.Next(1, 12), random.Next(1, 12));
        double toAxis = grid.Slice.Radius * random.LogUniform(1.1, 5);
        var panel = new FlatPanel(
            cells, rows, pixel * zoom * random.LogUniform(0.3, 3), random.Uniform(0, cells - 1),
            pixel * zoom * random.LogUniform(0.3, 3), random.Uniform(0, rows - 1), random.Uniform(-10, 10));
        return VectorGeometry.Circular(new ConeBeam(angles, panel, toAxis, toAxis * zoom, grid));
    });

    private static IEnumerable<VectorGeometry> SmallOrbits(int count) =>
        Enumerable.Range(0, count).Select(seed => RandomOrbit.Draw(seed, views: 3, new VolumeGrid(4, 5, 3), pixels: 6).Geometry);

    private static Tensor Values(Space space, params long[] batch)
    {
        using var generator = new Generator(1);
        return rand([.. batch, .. space.Shape], generator: generator);
    }

    /// <summary>The CPU's kernels, for a device whose memory cannot be read.</summary>
    private sealed class ThroughHost(IDeviceProjector? cpu = null) : IVolumeBackend, IDeviceProjector
    {
        public IDeviceProjector Projector(UprightScan scan, Discretization discretization) =>
            new ThroughHost(CpuVolumeBackend.Widest.Projector(scan, discretization));

        public IDeviceProjector Resampler(VectorGeometry source, VectorGeometry target) =>
            new ThroughHost(CpuVolumeBackend.Widest.Resampler(source, target));

        public void Project(Tensor images, Tensor sinograms) => Run(cpu.Project, images, sinograms);

        public void BackProject(Tensor sinograms, Tensor images) => Run(cpu.BackProject, sinograms, images);

        private static void Run(Action<Tensor, Tensor> kernel, Tensor source, Tensor target)
        {
            Tensor result = empty(target.shape);
            kernel(source.cpu().contiguous(), result);
            target.copy_(result.to(target.device));
        }
    }
}
