namespace LearnedGradient;

/// <summary>
/// SOAP (Vyas and others, 2024): Adam, run in the eigenbasis of the gradients' covariance along each side of a weight tensor.
/// A scheme's inputs are strongly correlated, between channels and between neighbouring pixels, and Adam alone crawls along
/// the narrow valleys that this makes. All but stacks of kernels and of matrices get plain Adam.
/// </summary>
internal sealed class Soap : Optimizer
{
    // With single images, little momentum did best in short trials on random ellipses: 0.8 gained 0.3 dB on 0.95.
    private const double MomentumDecay = 0.8;
    private const double VarianceDecay = 0.99;
    private const double CovarianceDecay = 0.99;
    private const double Epsilon = 1e-12;

    // Steps between eigendecompositions. The first few steps each have one, while the covariances fill.
    private const int BasisInterval = 10;

    private readonly long[] shape;
    private readonly Tensor momentum;
    private readonly Tensor variance;
    private readonly (Tensor Covariance, Tensor Basis)[] sides;

    public Soap(Tensor parameter)
    {
        // The sides of a stack of kernels are the outputs, the inputs and the nine taps.
        shape = parameter.shape switch
        {
            [.., long outputs, long inputs, 3, 3] => [-1, outputs, inputs, 9],
            [_, long rows, long columns] => [-1, rows, columns],
            _ => [-1],
        };
        Tensor blank = zeros_like(parameter).reshape(shape);
        momentum = Keep(nameof(momentum), blank.clone());
        variance = Keep(nameof(variance), blank.clone());
        sides = [.. shape[1..].Select((size, side) =>
        {
            Tensor identity = eye(size, dtype: blank.dtype, device: blank.device).repeat(blank.size(0), 1, 1);
            return (Keep($"covariance{side}", zeros_like(identity)), Keep($"basis{side}", identity));
        })];
    }

    public override Tensor Direction(Tensor gradient, long step)
    {
        Tensor matrix = gradient.reshape(shape);
        for (int side = 0; side < sides.Length; side++)
        {
            Tensor rows = matrix.transpose(1, side + 1).flatten(2);
            sides[side].Covariance.mul_(CovarianceDecay).add_(rows.bmm(rows.mT), 1 - CovarianceDecay);
            if (step % BasisInterval == 0 || step < BasisInterval)
                UpdateBasis(side);
        }

        Tensor rotated = Rotate(matrix, back: false);
        momentum.mul_(MomentumDecay).add_(matrix, 1 - MomentumDecay);
        variance.mul_(VarianceDecay).addcmul_(rotated, rotated, 1 - VarianceDecay);
        double unbias = Math.Sqrt(1 - Math.Pow(VarianceDecay, step + 1)) / (1 - Math.Pow(MomentumDecay, step + 1));
        Tensor normalized = Rotate(momentum, back: false).div(variance.sqrt().add_(Epsilon)).mul_(unbias);
        return Rotate(normalized, back: true).reshape(gradient.shape);
    }

    /// <summary>
    /// Moves to the current eigenvectors. Each new direction inherits the variances of the old ones that it mixes.
    /// </summary>
    private void UpdateBasis(int side)
    {
        (Tensor covariance, Tensor basis) = sides[side];
        Tensor scale = covariance.amax([1, 2], keepdim: true) + 1e-30;
        Tensor next = linalg.eigh(covariance / scale + 1e-6 * eye(basis.size(1), device: basis.device), 'L').Item2;
        variance.copy_(Multiply(variance, side, next.mT.bmm(basis).square()));
        basis.copy_(next);
    }

    private Tensor Rotate(Tensor values, bool back)
    {
        for (int side = 0; side < sides.Length; side++)
            values = Multiply(values, side, back ? sides[side].Basis : sides[side].Basis.mT);
        return values;
    }

    /// <summary>Applies a matrix along one side.</summary>
    private static Tensor Multiply(Tensor values, int side, Tensor matrix)
    {
        Tensor turned = values.transpose(1, side + 1);
        return matrix.bmm(turned.flatten(2)).view(turned.shape).transpose(1, side + 1);
    }
}
