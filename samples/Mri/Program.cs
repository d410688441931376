// Undersampled MRI with an operator of our own: three in ten rows of k-space, with noise.
// Run: dotnet run -c Release --project samples/Mri [-- STEPS]
using System.Globalization;
using LearnedGradient;
using TorchSharp;
using static TorchSharp.torch;

set_num_threads(1);
var grid = new ImageGrid(48, 48);
long[] rows = [0, 1, 2, 3, 5, 8, 13, 19, 26, 33, 38, 44, 46, 47];
var fourier = new SampledFourier(tensor(rows), grid.Rows);
var problem = new InverseProblem(fourier, new L2Discrepancy(), [new DirichletEnergy()], FirstGuess: fourier.Adjoint);

using LearnedScheme scheme = new LearnedGradientDescent { Iterations = 5, Width = 16 }.Create();
using var trainer = new Trainer(scheme, Draw);
trainer.Run(args is [string steps] ? int.Parse(steps, CultureInfo.InvariantCulture) : 1000);

Example[] unseen = [.. Enumerable.Range(0, 20).Select(seed => Draw(new Random(seed)))];
double naive = unseen.Average(example => Metrics.Psnr(fourier.Adjoint.Apply(example.Data), example.Truth!));
double learned = unseen.Average(example => Metrics.Psnr(scheme.Solve(problem, example.Data), example.Truth!));
Console.WriteLine($"Zero filling {naive:F1} dB, learned {learned:F1} dB: a gain of {learned - naive:F1} dB");
return learned > naive ? 0 : 1;

Example Draw(Random random)
{
    Tensor truth = Phantoms.RandomEllipses(grid, random).unsqueeze(0);
    return new Example(problem, Noise.Gaussian(fourier.Apply(truth), 0.02, random), truth);
}

/// <summary>From real images to some rows of their Fourier transform, as [batch, real or imaginary, row, column].</summary>
internal sealed class SampledFourier(Tensor rows, long height) : LinearOperator
{
    protected override Tensor Multiply(Tensor x) =>
        view_as_real(fft.fft2(x, norm: FFTNormType.Ortho).index_select(1, rows)).permute(0, 3, 1, 2);

    protected override Tensor MultiplyAdjoint(Tensor y)
    {
        Tensor measured = complex(y.select(1, 0), y.select(1, 1));
        Tensor filled = measured.new_zeros(y.size(0), height, y.size(3)).index_copy(1, rows, measured);
        return fft.ifft2(filled, norm: FFTNormType.Ortho).real;
    }
}
