using System.Numerics;

namespace LearnedGradient.Tests;

/// <summary>A ball, or with a <paramref name="Stretch"/> an ellipsoid that is so many times longer along z.</summary>
internal sealed record Ball(double X, double Y, double Z, double Radius, double Value = 1, double Stretch = 1);

/// <summary>
/// Objects whose scans are known in closed form. The rays follow the manual's formulas, not the library's code.
/// </summary>
internal static class Balls
{
    /// <summary>A body with details off the axis at every height, within 20 of the origin.</summary>
    public static Ball[] Detailed { get; } =
    [
        new(1, -2, 0, 15, 0.5, Stretch: 1.3), new(8, 3, 0.5, 4), new(-7, -6, -2, 3, 2), new(-4, 6, 7, 3.5), new(5, -7, -8, 3),
        new(3, -5, 12, 2.5, 1.5), new(-3, 2, -13, 3, -0.5),
    ];

    public static Tensor Scan(this Ball[] balls, ConeBeam cone) => Tensors.From(
        [.. Enumerable.Range(0, cone.Detector.Rows).SelectMany(row => balls.Row(cone, row).Values)],
        cone.Detector.Rows, cone.Angles.Count, cone.Detector.Count);

    public static Tensor Scan(this Ball[] balls, RandomOrbit orbit) => Tensors.From(
        [
            .. from row in Enumerable.Range(0, orbit.Rows)
               from view in Enumerable.Range(0, orbit.Vectors.Length)
               from column in Enumerable.Range(0, orbit.Columns)
               select balls.Integral(orbit.Ray(row, view, column)),
        ],
        orbit.Rows, orbit.Vectors.Length, orbit.Columns);

    public static Sinogram Row(this Ball[] balls, ConeBeam cone, int row)
    {
        FlatPanel panel = cone.Detector;
        (double rollSin, double rollCos) = double.SinCosPi(panel.RollDegrees / 180);
        return Sinogram.Of(cone.Angles.Count, panel.Count, (view, cell) =>
        {
            (double sin, double cos) = double.SinCosPi(cone.Angles[view] / 180);
            (double along, double up) = ((cell - panel.Center) * panel.Spacing, (row - panel.CenterRow) * panel.RowSpacing);
            (double u, double v, double d) =
                (along * rollCos - up * rollSin, along * rollSin + up * rollCos, cone.SourceToDetector);
            double sum = 0;
            foreach (Ball ball in balls)
            {
                // From the source, in the view's frame, with z shrunk so that the ball is round.
                (double x, double y) = (ball.X * cos + ball.Y * sin, cone.SourceToAxis - ball.X * sin + ball.Y * cos);
                (double z, double w) = (ball.Z / ball.Stretch, v / ball.Stretch);
                double squared = u * u + d * d + w * w, nearest = (x * u + y * d + z * w) / squared;
                double half = nearest * nearest - (x * x + y * y + z * z - ball.Radius * ball.Radius) / squared;
                sum += half > 0 ? ball.Value * 2 * Math.Sqrt(half * (u * u + d * d + v * v)) : 0;
            }

            return (float)sum;
        });
    }

    /// <summary>The voxels, each with about the share of it that a ball fills.</summary>
    public static Tensor Draw(this Ball[] balls, VolumeGrid grid) => Tensors.Scoped(() =>
    {
        Tensor x = grid.Offset.X + Axis(grid.Columns, grid.PixelSize);
        Tensor y = grid.Offset.Y - Axis(grid.Rows, grid.PixelSize).view(-1, 1);
        Tensor z = grid.Offset.Z + Axis(grid.Slices, grid.SliceSpacing).view(-1, 1, 1);
        Tensor volume = zeros(grid.Slices, grid.Rows, grid.Columns);
        foreach (Ball ball in balls)
        {
            Tensor distance = ((x - ball.X).square() + (y - ball.Y).square() + ((z - ball.Z) / ball.Stretch).square()).sqrt();
            volume += ((ball.Radius - distance) / grid.PixelSize + 0.5).clamp(0, 1) * ball.Value;
        }

        return volume;

        static Tensor Axis(int count, double step) => (arange(count, ScalarType.Float32) - (count - 1) / 2.0) * step;
    });

    /// <summary>
    /// Nothing centred or square; cells from far finer to far coarser than voxels; every other seed has a roll.
    /// </summary>
    public static ConeBeam RandomCone(int seed)
    {
        var random = new Random(seed);
        double pixel = random.LogUniform(0.1, 10), zoom = random.Uniform(1, 3);
        var volume = new VolumeGrid(
            random.Next(1, 50), random.Next(1, 36), random.Next(1, 36), pixel, pixel * random.LogUniform(0.5, 2));
        (int cells, int rows) = (random.Next(2, 40), random.Next(1, 60));
        var panel = new FlatPanel(
            cells, rows, pixel * zoom * random.LogUniform(0.4, 2.5), cells * random.Uniform(0.2, 0.8),
            pixel * zoom * random.LogUniform(0.25, 4), rows * random.Uniform(0.2, 0.8), seed % 2 * random.Uniform(-10, 10));
        var angles = Angles.FromDegrees(Enumerable.Range(0, random.Next(1, 9))
            .Select(_ => random.Chance(0.2) ? 45 * random.Next(9) : random.Uniform(-400, 400)));
        double radius = volume.Slice.Radius * random.Uniform(1.2, 5);
        return new ConeBeam(angles, panel, radius, radius * zoom, volume);
    }

    private static float Integral(this Ball[] balls, (Vector3 Point, Vector3 Direction) ray)
    {
        double sum = 0;
        foreach (Ball ball in balls)
        {
            // With z shrunk so that the ball is round.
            var shrink = new Vector3(1, 1, (float)(1 / ball.Stretch));
            Vector3 from = (ray.Point - new Vector3((float)ball.X, (float)ball.Y, (float)ball.Z)) * shrink;
            Vector3 along = ray.Direction * shrink;
            double half = ball.Radius * ball.Radius - Vector3.Cross(from, along).LengthSquared() / along.LengthSquared();
            sum += half > 0 ? ball.Value * 2 * Math.Sqrt(half) / along.Length() : 0;
        }

        return (float)sum;
    }
}
