namespace LearnedGradient;

/// <summary>
/// Forward differences, from <c>[..., row, column]</c> to <c>[..., 2, row + 1, column + 1]</c>: down the rows, then along the
/// columns. The image is zero outside its border, so <c>∇ᵀ∇</c> is exactly the negative 5-point Laplacian.
/// </summary>
/// <param name="pixelSize">The length by which differences are divided.</param>
public sealed class SpatialGradient(double pixelSize = 1) : LinearOperator
{
    private readonly double scale = 1 / Require.Positive(pixelSize, "pixel size");

    /// <inheritdoc/>
    public override Space Domain => new(Axes == 2 ? "images" : "arrays", [.. Enumerable.Repeat(Space.AnyLength, Axes)]);

    /// <summary>The number of trailing axes along which differences are taken: 3 for volumes.</summary>
    internal int Axes { get; init; } = 2;

    /// <summary>An upper bound on the squared norm.</summary>
    internal double SquaredNorm => 4 * Axes * scale * scale;

    /// <inheritdoc/>
    protected override Tensor Multiply(Tensor x)
    {
        long[] size = x.shape[^Axes..];
        Tensor field = zeros([.. x.shape[..^Axes], Axes, .. size.Select(length => length + 1)], x.dtype, x.device);
        foreach ((Tensor part, double sign) in Parts(field, size))
            part.add_(x, sign * scale);
        return field;
    }

    /// <inheritdoc/>
    protected override Tensor MultiplyAdjoint(Tensor y)
    {
        long[] size = [.. y.shape[^Axes..].Select(length => length - 1)];
        Tensor image = zeros([.. y.shape[..^(Axes + 1)], .. size], y.dtype, y.device);
        foreach ((Tensor part, double sign) in Parts(y, size))
            image.add_(part, sign * scale);
        return image;
    }

    /// <summary>The image-sized views of a field in which a pixel appears, two for each axis, each with its sign.</summary>
    private IEnumerable<(Tensor Part, double Sign)> Parts(Tensor field, long[] size) =>
        Enumerable.Range(0, Axes).SelectMany(direction => Enumerable.Range(0, 2).Select(start => (
            Enumerable.Range(0, Axes).Aggregate(
                field.select(-Axes - 1, direction),
                (view, axis) => view.narrow(axis - Axes, axis == direction ? start : 1, size[axis])),
            start == 0 ? 1.0 : -1.0)));
}
