using static LearnedGradient.GaussianBlur;
using static LearnedGradient.RandomFields;

namespace LearnedGradient;

/// <summary>
/// Things that people scan, in air and inside the inscribed circle: bodies of any outline with walls, layers, inclusions,
/// pores, foam, cracks and texture, from sharp to blurred. Values are near 1 and never negative.
/// </summary>
internal sealed class ObjectPhantom(ImageGrid grid, Random random)
{
    private readonly RandomFields fields = new(grid, random);
    private Tensor image = zeros([grid.Rows, grid.Columns], ScalarType.Float32);

    public static Tensor Draw(ImageGrid grid, Random random) => Tensors.Scoped(() =>
    {
        var phantom = new ObjectPhantom(grid, random);
        return random.NextDouble() switch
        {
            < 0.07 => HeadPhantom.Draw(grid, random),
            < 0.14 => phantom.Finish(Phantoms.RandomEllipses(grid, random).relu()),
            _ => phantom.Finish(phantom.Assemble()),
        };
    });

    private Tensor Assemble()
    {
        double reach = random.Uniform(0.6, 1);
        if (random.Chance(0.25))
        {
            // A sample holder: a tube, perhaps filled.
            reach = random.Uniform(0.7, 0.96);
            Tensor tube = fields.Depth(0, 0, reach, reach, 0);
            Paint(tube, random.LogUniform(0.1, 1.5));
            Paint(tube - random.LogUniform(1, 0.05 * fields.Side + 1), random.Chance(0.5) ? 0 : random.LogUniform(0.05, 0.6));
        }

        int bodies = random.Chance(0.55) ? 1 : random.Next(2, 7);
        for (int body = 0; body < bodies; body++)
        {
            double size = reach * (body == 0 && bodies < 4 ? random.Uniform(0.75, 1.05) : random.Uniform(0.15, 0.6));
            (double sin, double cos) = Math.SinCos(random.Uniform(0, Math.Tau));
            double offset = (reach - size) * Math.Sqrt(random.NextDouble());
            AddBody(offset * cos, offset * sin, size, body == 0 ? 1 : random.LogUniform(0.3, 3));
        }

        return image;
    }

    private void AddBody(double x, double y, double size, double value)
    {
        using DisposeScope scope = NewDisposeScope();
        double power = random.NextDouble() switch { < 0.7 => 2, < 0.8 => 3, _ => double.PositiveInfinity };
        double a = power > 3 ? 0.75 * size : size, b = a * (random.Chance(0.25) ? 1 : random.Uniform(0.45, 1));
        double pixels = Math.Max(4, b * fields.Side / 2);
        Tensor depth = fields.Depth(x, y, a, b, random.Uniform(0, 180), power);
        if (random.Chance(0.6))
            depth += (fields.Smooth(pixels * random.Uniform(0.4, 1)) - 1) * (pixels * random.Uniform(0.03, 0.15));
        if (random.Chance(0.3))
            depth += fields.Smooth(random.Uniform(3, 10)) * random.Uniform(0.3, 1.5);
        Paint(depth, value);

        // Walls and layers, each leaving a smaller core.
        Tensor core = depth;
        for (int layer = 0; layer < 3 && random.Chance(0.45); layer++)
        {
            double thickness = random.LogUniform(1, Math.Max(1.5, 0.45 * pixels));
            core = core - thickness * (1 + random.Uniform(0, 0.4) * fields.Smooth(pixels)).clamp_min(0.2);
            Paint(core, OtherMaterial(value));
        }

        // A second phase: blobs where a random field is high, or the walls of a foam where it is near zero.
        for (int phase = 0; phase < 2 && random.Chance(0.35); phase++)
        {
            double grain = random.LogUniform(4, Math.Max(5, pixels));
            Tensor field = fields.Smooth(grain) * (grain / 1.5);
            Tensor shape = random.Chance(0.6)
                ? field - random.Uniform(0, 1.1) * grain
                : random.LogUniform(0.5, 0.15 * grain) - field.abs();
            Paint(minimum(shape, core), OtherMaterial(value));
        }

        if (random.Chance(0.55))
            Scatter(core, x, y, size, random.Chance(0.5) ? 0 : OtherMaterial(value));
        for (int crack = 0; crack < 4 && random.Chance(0.3); crack++)
        {
            Tensor line = fields.Depth(x + size * random.Uniform(-0.5, 0.5), y + size * random.Uniform(-0.5, 0.5),
                size * random.Uniform(0.3, 1.5), 0.2, random.Uniform(0, 180), double.PositiveInfinity);
            Tensor distance = (line - 0.07 * fields.Side + fields.Smooth(pixels / 2) * random.Uniform(0, 0.1 * pixels)).abs();
            Paint(minimum(random.LogUniform(0.2, 2) - distance, depth + 1), 0);
        }

        scope.MoveToOuter(image);
    }

    /// <summary>Pores or particles of one material.</summary>
    private void Scatter(Tensor within, double x, double y, double size, double value)
    {
        Tensor spots = zeros_like(image);
        double typical = random.LogUniform(2.0 / fields.Side, Math.Max(3.0 / fields.Side, 0.2 * size));
        for (int count = (int)Math.Min(300, random.LogUniform(0.02, 0.4) * Math.Pow(size / typical, 2)) + 1; count > 0; count--)
        {
            double radius = typical * random.LogUniform(0.4, 1.6), squash = random.Chance(0.5) ? 1 : random.Uniform(0.25, 1);
            var spot = new Ellipse(
                1,
                radius,
                radius * squash,
                x + size * random.Uniform(-1, 1),
                y + size * random.Uniform(-1, 1),
                random.Uniform(0, 180));
            spot.Paint(spots.AsSpan(), grid.Rows, grid.Columns);
        }

        Paint(minimum(Blur(spots, 0.45) - 0.5, within), value);
    }

    private Tensor Finish(Tensor shapes)
    {
        if (random.Chance(0.6))
            shapes *= 1 + random.LogUniform(0.01, 0.15) * fields.Smooth(fields.Side * random.Uniform(0.1, 0.5));
        if (random.Chance(0.5))
            shapes *= 1 + random.LogUniform(0.005, 0.12) * fields.Smooth(random.LogUniform(1.5, 12));
        shapes = shapes.relu() * Inside(fields.Depth(0, 0, 0.97, 0.97, 0));

        // Now and then everything has been hollowed out, or lies outside the circle.
        if (shapes.mean().item<float>() < 0.005)
            shapes += Inside(fields.Depth(0, 0, 0.5, 0.3, random.Uniform(0, 180)));
        return random.Chance(0.7) ? Blur(shapes, random.LogUniform(0.4, 1.6)) : shapes;
    }

    private double OtherMaterial(double value) => random.NextDouble() switch
    {
        < 0.2 => 0,
        < 0.5 => value * random.Uniform(0.8, 1.2),
        < 0.95 => value * random.LogUniform(0.3, 2.5),
        _ => value * random.Uniform(3, 6),
    };

    private void Paint(Tensor depth, double value) => image += Inside(depth) * (value - image);
}
