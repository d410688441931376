using System.Numerics;

namespace LearnedGradient;

/// <summary>The window on FBP's ramp filter, from the sharpest to the smoothest. f runs from 0 to 1 at the cut-off.</summary>
public enum FbpFilter
{
    /// <summary>The plain ramp.</summary>
    RamLak,

    /// <summary><c>sinc(f / 2)</c>.</summary>
    SheppLogan,

    /// <summary><c>cos(π f / 2)</c>.</summary>
    Cosine,

    /// <summary><c>0.54 + 0.46 cos(π f)</c>.</summary>
    Hamming,

    /// <summary><c>0.5 + 0.5 cos(π f)</c>.</summary>
    Hann,
}

/// <summary>Convolves each view with a windowed ramp. The kernel is even, so the operator is its own adjoint.</summary>
internal sealed class RampFilter : LinearOperator
{
    private readonly int cells;
    private readonly long length;
    private readonly float[] response;

    /// <summary>Builds the filter. <c>window</c> is a function of the frequency as a fraction of Nyquist's.</summary>
    public RampFilter(int cells, double spacing, Func<double, double> window)
    {
        // Padding to twice the length keeps the convolution from wrapping round.
        this.cells = cells;
        length = BitOperations.RoundUpToPowerOf2((uint)(2 * cells));

        // The band-limited ramp sampled in space. Sampling |f| in frequency would lose the mean and leave a cupped image.
        double[] kernel = new double[length];
        kernel[0] = 0.25;
        for (int k = 1; k <= length / 2; k += 2)
            kernel[k] = kernel[length - k] = -1 / (Math.PI * Math.PI * k * k);

        using DisposeScope scope = NewDisposeScope();
        double[] ramp = [.. fft.rfft(tensor(kernel)).real.contiguous().data<double>()];
        response = [.. ramp.Select((gain, k) => (float)(gain * window(2.0 * k / length) / spacing))];
    }

    /// <summary>The gain from frequency 0 to Nyquist's.</summary>
    public float[] Response => response;

    public static Func<double, double> Window(FbpFilter filter, double cutoff)
    {
        if (cutoff is not (> 0 and <= 1))
        {
            throw new ArgumentException(
                $"The cut-off is a fraction of the Nyquist frequency, above 0 and up to 1, but is {cutoff}.");
        }

        Func<double, double> shape = filter switch
        {
            FbpFilter.RamLak => _ => 1,
            FbpFilter.SheppLogan => f => f == 0 ? 1 : double.SinPi(f / 2) / (Math.PI * f / 2),
            FbpFilter.Cosine => f => double.CosPi(f / 2),
            FbpFilter.Hamming => f => 0.54 + 0.46 * double.CosPi(f),
            FbpFilter.Hann => f => 0.5 + 0.5 * double.CosPi(f),
            _ => throw new ArgumentOutOfRangeException(nameof(filter)),
        };
        return frequency => frequency <= cutoff ? shape(frequency / cutoff) : 0;
    }

    protected override Tensor Multiply(Tensor x) =>
        fft.irfft(fft.rfft(x, length).mul_(Tensors.From(response, response.Length).to(x.device)), length)
            .narrow(-1, 0, cells)
            .clone();

    protected override Tensor MultiplyAdjoint(Tensor y) => Multiply(y);
}
