namespace LearnedGradient;

/// <summary>
/// Forward differences, from <c>[..., row, column]</c> to <c>[..., 2, row + 1, column + 1]</c>: down the rows, then along the
/// columns. The image is zero outside its border, so <c>∇ᵀ∇</c> is exactly the negative 5-point Laplacian.
/// </summary>
/// <param name="pixelSize">The length by which differences are divided.</param>
public sealed class SpatialGradient(double pixelSize = 1) : LinearOperator
{
    /// <summary>An upper bound on the squared norm, for a pixel size of 1.</summary>
    internal const double SquaredNorm = 8;

    private readonly double scale = 1 / Require.Positive(pixelSize, "pixel size");

    /// <inheritdoc/>
    protected override Tensor Multiply(Tensor x)
    {
        (long rows, long columns) = (x.size(-2), x.size(-1));
        Tensor field = zeros([.. x.shape[..^2], 2, rows + 1, columns + 1], x.dtype, x.device);
        foreach ((Tensor part, double sign) in Parts(field, rows, columns))
            part.add_(x, sign * scale);
        return field;
    }

    /// <inheritdoc/>
    protected override Tensor MultiplyAdjoint(Tensor y)
    {
        (long rows, long columns) = (y.size(-2) - 1, y.size(-1) - 1);
        Tensor image = zeros([.. y.shape[..^3], rows, columns], y.dtype, y.device);
        foreach ((Tensor part, double sign) in Parts(y, rows, columns))
            image.add_(part, sign * scale);
        return image;
    }

    /// <summary>The four image-sized views of a field in which a pixel appears, each with its sign.</summary>
    private static (Tensor Part, double Sign)[] Parts(Tensor field, long rows, long columns)
    {
        Tensor down = field.select(-3, 0).narrow(-1, 1, columns), along = field.select(-3, 1).narrow(-2, 1, rows);
        return
        [
            (down.narrow(-2, 0, rows), 1), (down.narrow(-2, 1, rows), -1),
            (along.narrow(-1, 0, columns), 1), (along.narrow(-1, 1, columns), -1),
        ];
    }
}
