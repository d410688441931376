using static LearnedGradient.RandomFields;

namespace LearnedGradient;

/// <summary>
/// A few slices of a solid object. Some are images that change from slice to slice, and the others are bodies with walls, pores,
/// foam and grains that are as varied along the axis as across it.
/// </summary>
internal sealed class VolumePhantom(ImageGrid grid, Tensor heights, Random random)
{
    // Each slice is the mean of so many planes, which gives it partial volumes.
    private const int PlanesInSlice = 2;

    private readonly RandomFields fields = new(grid, random) { Heights = heights };

    /// <summary>Volumes, some of which are made of the given images.</summary>
    public static VolumeSource From(ImageSource images) => (grid, slices, thickness, random) => Tensors.Scoped(() =>
    {
        // A stack may also hold slices that have nothing to do with each other.
        if (random.Chance(0.03))
            return stack(Enumerable.Range(0, slices).Select(_ => images(grid, random)));

        var phantom = new VolumePhantom(grid, Planes(PlanesInSlice * slices, thickness / PlanesInSlice), random);
        return phantom.Assemble(images).unflatten(0, slices, PlanesInSlice).mean([1]);
    });

    private Tensor Assemble(ImageSource images)
    {
        Tensor volume = Part();
        if (!random.Chance(0.25))
            return volume;

        // A face across the axis, level or tilted, at which the object ends or another begins.
        double tilt = random.Chance(0.5) ? 0 : random.LogUniform(0.01, 0.5) * fields.Side / 2;
        Tensor depth = heights + heights.max() * random.Uniform(-0.5, 0.7) + fields.X * tilt;
        Tensor inside = Inside(depth / (heights[1] - heights[0]));
        volume = random.Chance(0.5) ? volume * inside : volume * inside + Part() * (1 - inside);
        return random.Chance(0.5) ? volume : volume.flip(0);

        Tensor Part() => random.Chance(0.45) ? fields.Swept(images(grid, random)) : Body();
    }

    private Tensor Body()
    {
        double size = random.Uniform(0.6, 0.92), power = random.Chance(0.75) ? 2 : 4;
        Tensor depth = fields.Depth(0, 0, size, size * random.Uniform(0.6, 1), random.Uniform(0, 180), power)
            + heights * (random.Chance(0.4) ? 0 : random.Uniform(-1.2, 1.2));
        if (random.Chance(0.5))
            depth += (fields.Smooth(fields.Side * random.Uniform(0.1, 0.4)) - 1) * (fields.Side * random.Uniform(0.01, 0.05));

        Tensor filling = full([heights.size(0), grid.Rows, grid.Columns], random.LogUniform(0.3, 1.5), ScalarType.Float32);
        for (int phases = random.Next(1, 4); phases > 0; phases--)
            filling = random.Chance(0.5) ? WithPhase(filling) : WithGrains(filling);
        if (random.Chance(0.35))
            filling += Inside(random.LogUniform(1.5, 0.08 * fields.Side) - depth) * (random.LogUniform(0.5, 3) - filling);

        Tensor body = filling * Inside(depth) * Inside(fields.Depth(0, 0, 0.97, 0.97, 0));
        return body.mean().ToSingle() > 0.005 ? body : Inside(depth);
    }

    /// <summary>Blobs where a random field is high, or the walls of a foam where it is near zero.</summary>
    private Tensor WithPhase(Tensor filling)
    {
        double grain = random.LogUniform(4, Math.Max(5, fields.Side / 3.0));
        Tensor field = fields.Smooth(grain) * (grain / 1.5);
        Tensor depth = random.Chance(0.7)
            ? field - random.Uniform(0, 1.1) * grain
            : random.LogUniform(0.5, 0.15 * grain) - field.abs();
        return filling + Inside(depth) * (Material() - filling);
    }

    /// <summary>Balls, flakes or rods at any slope, from a few to densely packed. They are painted in place.</summary>
    private Tensor WithGrains(Tensor filling)
    {
        float[] planes = heights.ToFloats();
        (double pixel, double typical) = (2.0 / fields.Side, random.LogUniform(2.5, Math.Max(3, fields.Side / 7.0)));
        (double value, double spread) = (Material(), random.Chance(0.5) ? 0 : random.Uniform(0, 0.8));
        double stretch = random.Chance(0.5) ? 1 : random.LogUniform(1, 3), reach = planes[^1] + 1.5 * stretch * typical;
        double room = fields.Side * fields.Side * 2 * reach / (4 * Math.Pow(typical, 3));
        for (int count = (int)Math.Min(4000, room * random.LogUniform(0.02, 0.8)) + 1; count > 0; count--)
        {
            double radius = typical * random.LogUniform(0.5, 1.5), middle = reach * random.Uniform(-1, 1);
            double HalfAxis() => radius * random.LogUniform(1 / stretch, stretch);
            double Slope() => pixel * (stretch - 1) / 2 * random.Uniform(-1, 1);
            (double tall, double slopeX, double slopeY) = (HalfAxis(), Slope(), Slope());
            var grain = new Ellipse(
                value * (1 + spread * random.Uniform(-1, 1)), pixel * HalfAxis(), pixel * HalfAxis(),
                random.Uniform(-1, 1), random.Uniform(-1, 1), random.Uniform(0, 180));
            Span<float> voxels = filling.AsSpan();
            for (int plane = 0, area = grid.Rows * grid.Columns; plane < planes.Length; plane++)
            {
                double z = planes[plane] - middle, scale = Math.Sqrt(Math.Max(0, 1 - z * z / (tall * tall)));
                if (scale == 0)
                    continue;

                Ellipse section = grain with
                {
                    HalfWidth = scale * grain.HalfWidth,
                    HalfHeight = scale * grain.HalfHeight,
                    X = grain.X + slopeX * z,
                    Y = grain.Y + slopeY * z,
                };
                section.Paint(voxels.Slice(plane * area, area), grid.Rows, grid.Columns);
            }
        }

        return filling;
    }

    private double Material() => random.Chance(0.3) ? 0 : random.LogUniform(0.25, 2.5);
}
