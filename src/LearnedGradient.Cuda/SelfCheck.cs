using LearnedGradient.Kernels;

namespace LearnedGradient.Cuda;

/// <summary>Runs every kernel on a small scan and compares it with the CPU, before any real data depend on it.</summary>
internal static class SelfCheck
{
    // Relative to the largest value. Rounding gives about 1e-6, and a misplaced sample 1e-2 or more.
    private const double Tolerance = 1e-4;
    private const int Slices = 2;

    public static void Run(ProjectorBackend backend, Device device)
    {
        // Nothing is square or centred, and there are steep and flat rays, so no mix-up can hide behind a symmetry.
        var angles = Angles.FromDegrees([0, 44, 101, 250]);
        var image = new ImageGrid(7, 10, 0.8);
        ScanGeometry[] geometries =
        [
            new ParallelBeam(angles, new Detector(13, 0.7, 5.6), image),
            new FanBeam(angles, new Detector(13, 1.3, 6.7), 11, 19, image),
        ];
        foreach (ScanGeometry geometry in geometries)
        {
            foreach (Discretization discretization in Enum.GetValues<Discretization>())
            {
                var cpu = new Projector(geometry, discretization);
                Check($"{geometry.GetType().Name}, {discretization}", cpu, backend(geometry, discretization), [Slices], device);
            }
        }
    }

    public static void Run(IVolumeBackend backend, Device device)
    {
        // Some rays miss the volume, and some voxels the panel.
        var panel = new FlatPanel(7, 5, 1.6, 3.4, 1.1, 1.7);
        var fan = new FanBeam(Angles.FromDegrees([10, 101, 224]), panel.Row, 9, 16, new ImageGrid(5, 6, 0.8));
        var volume = new VolumeGrid(4, 5, 6, 0.8, 0.7);
        VectorGeometry curved = new RotaryScan(fan with { IsCurved = true }, panel.With(rollDegrees: 8))
        {
            HelicalPitch = 1,
            LaminographyDegrees = 10,
        }.ToVectors(volume);
        VectorGeometry upright = AxisPanels.For(curved).Panels;
        foreach (Discretization discretization in Enum.GetValues<Discretization>())
        {
            IDeviceProjector kernels = backend.Projector(UprightScan.Of(upright, VolumeAxis.Slices), discretization);
            Check($"volume, {discretization}", VolumeKernelOperator.Projector(upright, discretization), kernels, [], device);
        }

        foreach ((VectorGeometry from, VectorGeometry to) in new[] { (curved, upright), (upright, curved) })
            Check("resampling", VolumeKernelOperator.Resampler(from, to), backend.Resampler(from, to), [], device);
    }

    private static void Check(string what, LinearOperator cpu, IDeviceProjector gpu, long[] batch, Device device)
    {
        using DisposeScope scope = NewDisposeScope();
        using var generator = new Generator(1);
        Compare("projection", cpu, gpu.Project);
        Compare("back-projection", cpu.Adjoint, gpu.BackProject);

        void Compare(string direction, LinearOperator truth, Action<Tensor, Tensor> kernel)
        {
            Tensor input = rand([.. batch, .. truth.Domain.Shape], ScalarType.Float32, CPU, generator: generator);
            Tensor expected = truth.Apply(input), actual = full_like(expected, float.NaN).to(device);
            kernel(input.to(device), actual);
            float error = ((actual.cpu() - expected).abs().max() / expected.max()).item<float>();
            if (error > Tolerance || float.IsNaN(error))
            {
                throw new CudaUnavailableException(
                    $"The GPU failed its self-check: its {direction} ({what}) differs from the CPU's by {error:G2} of the " +
                    "largest value. Use the CPU, and report this with nvidia-smi's output.");
            }
        }
    }
}
