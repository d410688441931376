using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>
/// The part of a Chambolle-Pock iteration that does not involve the data: the step of TV's dual variable, then the image's. It
/// updates x and its extrapolation in place, by one kernel on the CPU and by libtorch elsewhere.
/// </summary>
internal sealed unsafe class TvSteps
{
    private readonly SpatialGradient gradient;
    private readonly TvOptions options;
    private readonly Tensor x, extrapolated, dual, radii;
    private readonly double dualStep, step;
    private readonly TvSweeps? sweeps;

    public TvSteps(
        SpatialGradient gradient, TvOptions options, Tensor x, Tensor extrapolated, Tensor weights, double dualStep, double step,
        Tensor? firstDual = null)
    {
        (this.gradient, this.options, this.x, this.extrapolated, this.dualStep, this.step) =
            (gradient, options, x, extrapolated, dualStep, step);
        radii = weights.reshape(-1).clamp_min(1e-30);
        if (x is not { device_type: DeviceType.CPU, dtype: ScalarType.Float32 }
            || x.dim() != gradient.Axes + 1
            || gradient.Axes is not (2 or 3))
        {
            dual = firstDual?.clone() ?? zeros_like(gradient.Apply(x));
            radii = radii.view([-1, .. Enumerable.Repeat(1L, (int)dual.dim() - 1)]);
            return;
        }

        sweeps = new TvSweeps(x.shape[1..]);
        dual = firstDual?.clone() ?? zeros([x.size(0), 1 + gradient.Axes, sweeps.Length], ScalarType.Float32);
        for (int item = 0; item < x.size(0); item++)
            sweeps.Load(x[item].Address(), dual[item].Address());
    }

    /// <summary>TV's dual variable, in a layout of its own.</summary>
    public Tensor Dual => dual;

    /// <summary><paramref name="pull"/> is the data's share of the image's step.</summary>
    public void Take(Tensor pull)
    {
        if (sweeps is null)
        {
            TakeWithLibTorch(pull);
            return;
        }

        (pull, float[] bounds) = (pull.contiguous(), radii.ToFloats());
        float floor = options.NonNegative ? 0 : float.NegativeInfinity;
        for (int item = 0; item < x.size(0); item++)
        {
            float* state = dual[item].Address();
            sweeps.Ascend(state, (float)dualStep, bounds[item % bounds.Length], options.Isotropic);
            sweeps.Descend(state, x[item].Address(), extrapolated[item].Address(), pull[item].Address(), (float)step, floor);
        }
    }

    private void TakeWithLibTorch(Tensor pull)
    {
        dual.add_(gradient.Apply(extrapolated), dualStep);
        if (options.Isotropic)
            dual.div_((dual / radii).square().sum(-gradient.Axes - 1, keepdim: true).sqrt_().clamp_min_(1));
        else
            dual.clamp_(-radii, radii);

        Tensor next = x.add(gradient.Adjoint.Apply(dual).add_(pull), -step);
        if (options.NonNegative)
            next.relu_();
        extrapolated.copy_(x).lerp_(next, x.new_full([], 2));
        x.copy_(next);
    }
}
