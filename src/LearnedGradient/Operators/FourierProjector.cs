using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>Stands in for a direct operator from images to sinograms, wherever the CPU's own kernels would run.</summary>
internal sealed unsafe class FourierProjector(FourierPlan plan, LinearOperator direct, int? vectorWidth = null) : LinearOperator
{
    // The direct projectors' time for a pixel in a view of one slice, on the scale of FourierPlan.Nanoseconds.
    private const double DirectNanoseconds = 0.33;

    // They gain from batches, which the choice must not depend on.
    private const double ClearWin = 2.5;

    // Below this many pixels times views either takes milliseconds, and the direct one needs no setting up.
    private const double LeastWork = 3e7;

    // FBP's weights divide by R² - r², which magnifies the errors in the corners of an image that nearly meets the source.
    private const double MostRadiusPerDistance = 0.9;

    private readonly Lazy<ISliceProjector> kernels = new(() => plan.Build(vectorWidth ?? Simd.Width));

    public override Space Domain => direct.Domain;

    public override Space Range => direct.Range;

    /// <summary>Settles <see cref="ProjectorKind.Automatic"/>, and checks that the other kinds can be had.</summary>
    public static ProjectorKind Choose(ProjectorKind kind, ScanGeometry geometry, FourierPlan plan)
    {
        ImageGrid grid = geometry.Image;
        double work = (double)grid.Rows * grid.Columns * geometry.Angles.Count;
        bool wins = plan.Fits && work >= LeastWork && work * DirectNanoseconds >= ClearWin * plan.Nanoseconds
            && grid.Radius * geometry.Divergence <= MostRadiusPerDistance;
        return kind switch
        {
            ProjectorKind.Automatic => wins ? ProjectorKind.Fourier : ProjectorKind.Direct,
            ProjectorKind.Fourier when !plan.Fits => throw new ArgumentException(
                "The Fourier projector would need too much memory for this geometry, whose image and detector pixels differ " +
                "widely in size or lie far apart. Use the direct projector."),
            ProjectorKind.Direct or ProjectorKind.Fourier => kind,
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
    }

    protected override Tensor Multiply(Tensor x) => IsOnCpu(x) ? Run(x, Domain, Range, forward: true) : direct.Apply(x);

    protected override Tensor MultiplyAdjoint(Tensor y) =>
        IsOnCpu(y) ? Run(y, Range, Domain, forward: false) : direct.Adjoint.Apply(y);

    private static bool IsOnCpu(Tensor x) => x.device_type == DeviceType.CPU && ProjectorBackends.Find(x.device) is null;

    private Tensor Run(Tensor input, Space from, Space to, bool forward)
    {
        Tensor output = empty([.. from.BatchOf(input), .. to.Shape], input.dtype, input.device);
        (long taken, long given) = (from.Shape[0] * from.Shape[1], to.Shape[0] * to.Shape[1]);
        fixed (float* source = input.contiguous().AsSpan(), target = output.AsSpan())
        {
            for (long slice = 0; slice < input.numel() / taken; slice++)
            {
                if (forward)
                    kernels.Value.Project(source + slice * taken, target + slice * given);
                else
                    kernels.Value.BackProject(source + slice * taken, target + slice * given);
            }
        }

        return output;
    }
}
