namespace LearnedGradient;

/// <summary>Things made of a few flat materials with hard edges, inside the inscribed circle.</summary>
internal static class ManufacturedPhantom
{
    /// <summary>Grains, fibres or pores of about one size, packed densely or loosely in a body.</summary>
    public static Tensor Grains(ImageGrid grid, Random random)
    {
        double matrix = random.Chance(0.4) ? 0 : random.LogUniform(0.1, 2);
        double spread = random.Chance(0.4) ? 0 : random.Uniform(0, 0.6);
        double radius = random.LogUniform(1.8, 16) * 2 / grid.Rows, variety = random.LogUniform(1.05, 2.5);
        Tensor image = full([grid.Rows, grid.Columns], matrix, ScalarType.Float32);

        // Each grain lies near its own place on a lattice, so that few overlap; or anywhere.
        double pitch = radius * random.Uniform(1.9, 3.5), disorder = pitch * random.LogUniform(0.15, 2);
        double squash = random.Chance(0.6) ? 1 : 0.4;
        for (double y = -1; y < 1; y += pitch)
        {
            for (double x = -1 + pitch * random.NextDouble(); x < 1; x += pitch)
            {
                double size = radius * random.LogUniform(1 / variety, Math.Sqrt(variety));
                var grain = new Ellipse(
                    1 + spread * random.Uniform(-1, 1),
                    size,
                    size * random.Uniform(squash, 1),
                    x + disorder * random.Uniform(-1, 1),
                    y + disorder * random.Uniform(-1, 1),
                    random.Uniform(0, 180));
                grain.Paint(image.AsSpan(), grid.Rows, grid.Columns);
            }
        }

        return image * Phantoms.Sum(grid, [Body(random)]);
    }

    /// <summary>A body, mostly with a thin wall, that holds parts of strong and of faint contrast.</summary>
    public static Tensor Casing(ImageGrid grid, Random random)
    {
        Ellipse body = Body(random);
        double wall = random.LogUniform(0.012, 0.15), filling = random.Chance(0.25) ? 1 : random.Uniform(0, 0.7);
        Ellipse hollow = body with
        {
            HalfWidth = body.HalfWidth - wall,
            HalfHeight = body.HalfHeight - wall * random.Uniform(1, 1.5),
            X = body.X + wall * random.Uniform(-0.4, 0.4),
            Y = body.Y + wall * random.Uniform(-0.4, 0.4),
        };
        Tensor parts = Phantoms.Sum(grid, Enumerable.Range(0, (int)random.LogUniform(3, 40)).Select(_ =>
        {
            double size = random.LogUniform(0.015, 0.4), value = random.LogUniform(0.04, 1) * (random.Chance(0.6) ? 1 : -1);
            return new Ellipse(
                value, size, size * random.LogUniform(0.2, 1),
                random.Uniform(-0.65, 0.65), random.Uniform(-0.65, 0.65), random.Uniform(0, 180));
        }));
        return Phantoms.Sum(grid, [body]) + Phantoms.Sum(grid, [hollow]) * ((parts + filling).relu() - 1);
    }

    private static Ellipse Body(Random random)
    {
        double size = random.Uniform(0.6, 0.97), room = (0.97 - size) / 2;
        double height = size * (random.Chance(0.4) ? 1 : random.Uniform(0.6, 1));
        return new Ellipse(1, size, height, random.Uniform(-room, room), random.Uniform(-room, room), random.Uniform(0, 180));
    }
}
