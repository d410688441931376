namespace LearnedGradient;

/// <summary>
/// A volume to scan: an ellipsoid that holds balls of many sizes, denser and lighter than itself.
/// </summary>
internal static class BallPhantom
{
    private const int Balls = 60;
    private const double Body = 0.4;

    public static Tensor Draw(VolumeGrid grid, Random random) => Tensors.Scoped(() =>
    {
        double radius = 0.45 * Math.Min(grid.Rows, grid.Columns) * grid.PixelSize;
        double height = 0.45 * grid.Slices * grid.SliceSpacing;
        Tensor x = Axis(grid.Columns, grid.PixelSize), y = Axis(grid.Rows, grid.PixelSize).view(-1, 1);
        Tensor z = Axis(grid.Slices, grid.SliceSpacing).view(-1, 1, 1);
        Tensor volume = full(grid.Slices, grid.Rows, grid.Columns, (float)Body);
        for (int ball = 0; ball < Balls; ball++)
        {
            using DisposeScope scope = NewDisposeScope();
            (double size, double up) = (radius * random.LogUniform(0.04, 0.25), height * random.Uniform(-0.8, 0.8));
            (double across, double along) = (radius * random.Uniform(-0.7, 0.7), radius * random.Uniform(-0.7, 0.7));
            Extent slices = Extent.Around([grid.SliceAt(grid.Offset.Z + up - size), grid.SliceAt(grid.Offset.Z + up + size)])
                .Widened(1).Within(grid.Slices);
            Tensor part = volume.narrow(0, slices.First, slices.Count);
            Tensor inside = Inside(x - across, y - along, z.narrow(0, slices.First, slices.Count) - up, size);
            part.add_(inside * (random.Uniform(0, 1) - part));
        }

        return volume * Inside(x, y, z * (radius / height), radius);

        // About the share of each voxel that lies within the ball.
        Tensor Inside(Tensor dx, Tensor dy, Tensor dz, double size) =>
            RandomFields.Inside((size - (dx.square() + dy.square() + dz.square()).sqrt_()) / grid.PixelSize);

        static Tensor Axis(int count, double step) => (arange(count, ScalarType.Float32) - (count - 1) / 2.0) * step;
    });
}
