namespace LearnedGradient;

/// <summary>Zeroes the pixels whose centres are farther from the axis than a radius.</summary>
internal sealed class DiskMask : LinearOperator
{
    // For each row, the columns that lie inside.
    private readonly Extent[] inside;
    private readonly int columns;

    public DiskMask(ImageGrid grid, double radius)
        : this(grid, (0, 0), radius, new("images", grid.Rows, grid.Columns))
    {
    }

    public DiskMask(VolumeGrid grid, double radius)
        : this(grid.Slice, (grid.Offset.X, grid.Offset.Y), radius, new("volumes", grid.Slices, grid.Rows, grid.Columns))
    {
    }

    private DiskMask(ImageGrid grid, (double X, double Y) offset, double radius, Space space)
    {
        (Domain, columns) = (space, grid.Columns);
        inside = [.. Enumerable.Range(0, grid.Rows).Select(row =>
        {
            (double y, int first, int end) = (offset.Y + grid.Y(row), 0, grid.Columns);
            bool IsOutside(int column) => (offset.X + grid.X(column)) * (offset.X + grid.X(column)) + y * y > radius * radius;
            while (first < end && IsOutside(first))
                first++;
            while (first < end && IsOutside(end - 1))
                end--;
            return new Extent(first, end);
        })];
    }

    public override Space Domain { get; }

    public override Space Range => Domain;

    protected override Tensor Multiply(Tensor x) =>
        x.IsPlain() ? Masked(x) : x * Masked(ones(inside.Length, columns, ScalarType.Float32)).to(x.device);

    protected override Tensor MultiplyAdjoint(Tensor y) => Multiply(y);

    private unsafe Tensor Masked(Tensor x)
    {
        Tensor result = empty(x.shape, ScalarType.Float32).CopyFrom(x);
        float* line = result.Address();
        for (long row = 0, rows = result.numel() / columns; row < rows; row++, line += columns)
        {
            (int first, int end) = inside[row % inside.Length];
            new Span<float>(line, first).Clear();
            new Span<float>(line + end, columns - end).Clear();
        }

        return result;
    }
}
