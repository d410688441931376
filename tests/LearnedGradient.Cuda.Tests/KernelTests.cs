namespace LearnedGradient.Cuda.Tests;

public class KernelTests
{
    [Theory, InlineData(Hardware.CpuAccelerator), InlineData(Hardware.PtxInterpreter), OnGpu]
    public void Both_directions_match_the_CPU_on_random_geometries(Hardware hardware)
    {
        foreach (ScanGeometry geometry in Scans.Random(hardware == Hardware.PtxInterpreter ? 8 : 60))
            AssertMatchesCpu(hardware, geometry, batch: [2]);
    }

    [Theory, InlineData(Hardware.CpuAccelerator), InlineData(Hardware.PtxInterpreter), OnGpu]
    public void Extreme_geometries_match_the_CPU(Hardware hardware)
    {
        var angles = Angles.Even(8, 0, 45);
        var image = new ImageGrid(5, 6);
        ScanGeometry[] geometries =
        [
            new ParallelBeam(angles, new Detector(1), new ImageGrid(1, 1)),
            new ParallelBeam(angles, new Detector(3, 50), image),
            new ParallelBeam(angles, new Detector(30, 0.01), image),
            new ParallelBeam(angles, new Detector(4, 1, center: 1e300), image),
            new FanBeam(angles, new Detector(21, 8), image.Radius * 1.001, 8, image),
        ];
        foreach (ScanGeometry geometry in geometries)
            AssertMatchesCpu(hardware, geometry, batch: []);
    }

    // A float places a sample among 1000 cells to 6e-5 of a cell, and the two devices round differently.
    [Theory, InlineData(Hardware.CpuAccelerator), OnGpu]
    public void The_papers_scanners_match_the_CPU(Hardware hardware)
    {
        foreach (ScanGeometry geometry in new[] { PaperProblems.Ellipses.Geometry, PaperProblems.Heads.Geometry })
        {
            Angles angles = hardware == Hardware.Gpu ? geometry.Angles : Angles.FromDegrees([33, 301]);
            AssertMatchesCpu(hardware, geometry.With(angles), batch: [], tolerance: 2e-4);
        }
    }

    [Theory, InlineData(Hardware.CpuAccelerator), OnGpu]
    public void Back_projection_is_the_transpose(Hardware hardware)
    {
        foreach (ScanGeometry geometry in Scans.Random(20))
        {
            foreach (Projector projector in geometry.Projectors())
            {
                using DisposeScope scope = NewDisposeScope();
                (Tensor x, Tensor y) = (geometry.Images(), geometry.Sinograms());
                Rig.AssertClose(
                    Rig.On(hardware, device => (projector.Apply(x.to(device)) * y.to(device)).sum()),
                    Rig.On(hardware, device => (projector.Adjoint.Apply(y.to(device)) * x.to(device)).sum()),
                    tolerance: 2e-6);
            }
        }
    }

    [Theory, InlineData(Hardware.CpuAccelerator), InlineData(Hardware.PtxInterpreter), OnGpu]
    public void Views_into_other_tensors_are_read_where_they_lie(Hardware hardware)
    {
        var transform = new RayTransform(Scans.Fan);
        Rig.AssertMatchesCpu(hardware, device => transform.Apply(Scans.Fan.Images(3, 2).to(device).narrow(0, 1, 2)));
        Rig.AssertMatchesCpu(hardware, device => transform.Apply(Scans.Fan.Images(2, 3).to(device).select(1, 2)));
        Rig.AssertMatchesCpu(hardware, device => transform.Adjoint.Apply(ones(1, device: device).expand(2, 6, 14)));
    }

    [Theory, InlineData(Hardware.CpuAccelerator), OnGpu]
    public void A_second_run_gives_the_same_bits(Hardware hardware)
    {
        foreach (Projector projector in Scans.Fan.Projectors())
        {
            Tensor Run() => Rig.On(hardware, device => projector.Then(projector.Adjoint).Apply(Scans.Fan.Images(4).to(device)));
            Assert.Equal(Run().ToFloats(), Run().ToFloats());
        }
    }

    [Theory, InlineData(Hardware.CpuAccelerator), InlineData(Hardware.PtxInterpreter), OnGpu]
    public void Autograd_runs_each_kernel_as_the_backward_pass_of_its_transpose(Hardware hardware)
    {
        foreach (Projector projector in Scans.Fan.Projectors())
        {
            Rig.AssertMatchesCpu(hardware, device =>
            {
                Tensor x = Scans.Fan.Images(2).to(device).requires_grad_();
                return autograd.grad([projector.Adjoint.Apply(projector.Apply(x).square()).square().sum()], [x])[0];
            });
        }
    }

    private static void AssertMatchesCpu(Hardware hardware, ScanGeometry geometry, long[] batch, double tolerance = 1e-5)
    {
        foreach (Projector projector in geometry.Projectors())
        {
            Rig.AssertMatchesCpu(hardware, device => projector.Apply(geometry.Images(batch).to(device)), tolerance);
            Rig.AssertMatchesCpu(hardware, device => projector.Adjoint.Apply(geometry.Sinograms(batch).to(device)), tolerance);
        }
    }
}
