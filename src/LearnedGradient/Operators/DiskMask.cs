namespace LearnedGradient;

/// <summary>Zeroes the pixels whose centres are farther from the axis than a radius.</summary>
internal sealed class DiskMask : LinearOperator
{
    private readonly ImageGrid grid;
    private readonly float[] inside;

    public DiskMask(ImageGrid grid, double radius)
    {
        this.grid = grid;
        inside = new float[grid.Rows * grid.Columns];
        for (int row = 0; row < grid.Rows; row++)
        {
            for (int column = 0; column < grid.Columns; column++)
            {
                (double x, double y) = (grid.X(column), grid.Y(row));
                inside[row * grid.Columns + column] = x * x + y * y <= radius * radius ? 1 : 0;
            }
        }
    }

    public override Space Domain => new("images", grid.Rows, grid.Columns);

    public override Space Range => Domain;

    protected override Tensor Multiply(Tensor x) => x * Tensors.From(inside, grid.Rows, grid.Columns).to(x.device);

    protected override Tensor MultiplyAdjoint(Tensor y) => Multiply(y);
}
