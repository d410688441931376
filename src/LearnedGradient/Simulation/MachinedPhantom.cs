namespace LearnedGradient;

/// <summary>A block or a disc of one material, with bores, pockets or rods that do not touch.</summary>
internal sealed class MachinedPhantom(ImageGrid grid, Random random)
{
    private readonly Tensor image = zeros([grid.Rows, grid.Columns], ScalarType.Float32);

    public static Tensor Draw(ImageGrid grid, Random random) => new MachinedPhantom(grid, random).Assemble();

    private Tensor Assemble()
    {
        double size = random.Uniform(0.55, 0.97), body = random.Chance(0.25) ? random.LogUniform(0.03, 0.4) : 1;
        bool isRound = random.Chance(0.6), areHollow = body == 1 && random.Chance(0.7);
        Paint(new Ellipse(body, size, size, 0, 0, random.Uniform(0, 360)), isRound ? 0 : random.Next(4, 9), irregularity: 0.1);

        double typical = size * random.LogUniform(0.05, 0.3), roundShare = random.Uniform(-0.3, 1.1);
        List<Ellipse> parts = [];
        for (int tries = (int)random.LogUniform(4, 80); tries > 0; tries--)
        {
            double radius = typical * random.LogUniform(0.5, 1.5), room = Math.Max(0, size * (isRound ? 0.95 : 0.7) - radius);
            (double sin, double cos) = Math.SinCos(random.Uniform(0, Math.Tau));
            double distance = room * Math.Sqrt(random.NextDouble());
            double value = areHollow ? 0 : random.LogUniform(0.1, 3);
            var part = new Ellipse(value, radius, radius, distance * cos, distance * sin, random.Uniform(0, 360));
            if (parts.Any(other => double.Hypot(other.X - part.X, other.Y - part.Y) < other.HalfWidth + radius))
                continue;

            parts.Add(part);
            if (random.Chance(roundShare))
                Paint(part, corners: 0, irregularity: 0);
            else
                Paint(part with { HalfHeight = radius * random.Uniform(0.3, 1) }, random.Next(3, 7), random.Uniform(0, 0.3));
        }

        return image;
    }

    /// <summary>
    /// A polygon with so many corners on the ellipse; or, with none, a circle of its half-width. Each pixel gets the share that
    /// it covers.
    /// </summary>
    private void Paint(Ellipse shape, int corners, double irregularity)
    {
        double scale = Math.Min(grid.Rows, grid.Columns) / 2.0, reach = shape.HalfWidth * scale;
        (double x, double y) = ((grid.Columns - 1) / 2.0 + shape.X * scale, (grid.Rows - 1) / 2.0 + shape.Y * scale);
        Extent rows = Extent.Around([y - reach - 1, y + reach + 1]).Within(grid.Rows);
        Extent columns = Extent.Around([x - reach - 1, x + reach + 1]).Within(grid.Columns);

        using DisposeScope scope = NewDisposeScope();
        Tensor dx = arange(columns.First, columns.End, ScalarType.Float32) - x;
        Tensor dy = arange(rows.First, rows.End, ScalarType.Float32).view(-1, 1) - y;
        (double X, double Y)[] points = [.. Enumerable.Range(0, corners).Select(Corner)];
        Tensor depth = corners == 0
            ? reach - hypot(dx, dy)
            : points.Zip([.. points[1..], points[0]], DepthBeside).Aggregate(minimum);
        Tensor part = image.narrow(0, rows.First, rows.Count).narrow(1, columns.First, columns.Count);
        part.add_(RandomFields.Inside(depth) * (shape.Value - part));

        (double, double) Corner(int index)
        {
            (double sin, double cos) = Math.SinCos(Math.Tau * (index + 0.5 + irregularity * random.Uniform(-1, 1)) / corners);
            (double u, double v) = (reach * cos, shape.HalfHeight * scale * sin);
            (sin, cos) = double.SinCosPi(shape.Angle / 180);
            return (u * cos - v * sin, u * sin + v * cos);
        }

        Tensor DepthBeside((double X, double Y) from, (double X, double Y) to)
        {
            double length = double.Hypot(to.X - from.X, to.Y - from.Y);
            return (dy - from.Y) * ((to.X - from.X) / length) - (dx - from.X) * ((to.Y - from.Y) / length);
        }
    }
}
