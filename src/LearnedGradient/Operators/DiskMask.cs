namespace LearnedGradient;

/// <summary>Zeroes the pixels whose centres are farther from the axis than a radius.</summary>
internal sealed class DiskMask : LinearOperator
{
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
        Inside = [.. Enumerable.Range(0, grid.Rows).Select(row =>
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

    /// <summary>For each row, the columns that lie inside.</summary>
    public Extent[] Inside { get; }

    public override Space Domain { get; }

    public override Space Range => Domain;

    protected override Tensor Multiply(Tensor x) =>
        x.IsPlain() ? Clear(x.Copy()) : x * Clear(ones(Inside.Length, columns, ScalarType.Float32)).to(x.device);

    protected override Tensor MultiplyAdjoint(Tensor y) => Multiply(y);

    /// <summary>In place, on a plain and contiguous tensor with any number of slices.</summary>
    public unsafe Tensor Clear(Tensor images)
    {
        const int RowsInTask = 256;
        float* first = images.Address();
        int rows = (int)(images.numel() / columns);
        Compute.For(Compute.DivideUp(rows, RowsInTask), task =>
        {
            for (int row = task * RowsInTask; row < Math.Min(rows, (task + 1) * RowsInTask); row++)
            {
                var line = new Span<float>(first + (nint)row * columns, columns);
                line[..Inside[row % Inside.Length].First].Clear();
                line[Inside[row % Inside.Length].End..].Clear();
            }
        });
        return images;
    }
}
