namespace LearnedGradient;

/// <summary>Zeroes the pixels whose centres are farther from the axis than a radius.</summary>
internal sealed class DiskMask(ImageGrid grid, double radius) : LinearOperator
{
    // For each row, the pixels that lie outside at either end.
    private readonly int[] margins = [.. Enumerable.Range(0, grid.Rows).Select(row => Margin(grid, radius, grid.Y(row)))];

    /// <summary>The slices of the volumes that it takes; null if it takes images.</summary>
    public int? Slices { get; init; }

    public override Space Domain =>
        Slices is { } slices ? new("volumes", slices, grid.Rows, grid.Columns) : new("images", grid.Rows, grid.Columns);

    public override Space Range => Domain;

    protected override Tensor Multiply(Tensor x) =>
        x.IsPlain() ? Masked(x) : x * Masked(ones(grid.Rows, grid.Columns, ScalarType.Float32)).to(x.device);

    protected override Tensor MultiplyAdjoint(Tensor y) => Multiply(y);

    private static int Margin(ImageGrid grid, double radius, double y)
    {
        int column = 0;
        while (2 * column < grid.Columns && grid.X(column) * grid.X(column) + y * y > radius * radius)
            column++;
        return column;
    }

    private unsafe Tensor Masked(Tensor x)
    {
        Tensor result = empty(x.shape, ScalarType.Float32).CopyFrom(x);
        float* line = result.Address();
        for (long row = 0, rows = result.numel() / grid.Columns; row < rows; row++, line += grid.Columns)
        {
            int margin = margins[row % grid.Rows];
            new Span<float>(line, margin).Clear();
            new Span<float>(line + grid.Columns - margin, margin).Clear();
        }

        return result;
    }
}
