using static LearnedGradient.GaussianBlur;

namespace LearnedGradient;

/// <summary>Adds what real objects have, and what a scanner's optics make of them. Each result is a batch of slices.</summary>
/// <param name="shapes">The image <c>[row, column]</c>, or the volume <c>[slice, row, column]</c>.</param>
/// <param name="grid">Its grid.</param>
/// <param name="fine">Its pixels in one of the reconstruction's.</param>
/// <param name="isLarge">Whether the scan is large, and so more likely to resolve texture.</param>
/// <param name="isDense">Whether it has many views, and so can show faint regions.</param>
/// <param name="random">The source of all choices.</param>
internal sealed class Specimen(Tensor shapes, ImageGrid grid, int fine, bool isLarge, bool isDense, Random random)
{
    /// <summary>The distance between a volume's slices, in pixels of the reconstruction.</summary>
    public double Thickness { get; init; } = 1;

    /// <summary>The sigma of the scanner's blur in those pixels, if it is given and not left to chance.</summary>
    public double? Unsharpness { get; init; }

    private RandomFields Fields => field ??= new(grid, random)
    {
        Heights = shapes.dim() == 2 ? null : RandomFields.Planes((int)shapes.size(0), fine * Thickness),
    };

    /// <summary>Whether <see cref="Detailed"/> gave it phase fringes.</summary>
    public bool HasFringes { get; private set; }

    /// <summary>With an amplitude near 1, and now and then faint discs, dense metal and parts of the other sign.</summary>
    public Tensor Plain()
    {
        Tensor image = shapes.dim() == 2 ? shapes.unsqueeze(0) : shapes;
        image /= Pyramids.Amplitude(image.unsqueeze(0)).clamp_min(1e-6);
        if (random.Chance(isDense ? 0.8 : 0.4))
            image *= 1 + Discs(random.Next(3, 16), 0.03, 0.22, () => random.LogUniform(0.008, 0.15) * (2 * random.Next(2) - 1));
        if (random.Chance(0.08))
            image += Discs(random.Next(1, 6), 0.008, 0.15, () => random.LogUniform(3, 30));
        if (random.Chance(0.03))
            image -= Discs(random.Next(1, 6), 0.04, 0.3, () => random.LogUniform(0.3, 2));
        return image;
    }

    /// <summary>Often with texture, blur and fringes too; and at times in a medium that does not read as zero.</summary>
    public Tensor Detailed()
    {
        Tensor image = Plain();
        bool isTextured = random.Chance(isLarge ? 0.58 : 0.3), isCracked = random.Chance(isLarge ? 0.4 : 0.25);
        if (isTextured)
            image = Textured(image);
        if (isCracked)
            image *= 1 - Fields.Swept(Cracks());
        if (random.Chance(0.1))
            image += random.LogUniform(0.02, 0.5) * (random.Chance(0.5) ? 1 : -0.5) * (1 + 0.5 * Slow());

        // A detector's blur and phase contrast's fringes act on each view alike, and so on the image.
        if ((Unsharpness ?? (random.Chance(isLarge ? 0.5 : 0.3) ? random.LogUniform(0.4, 1.8) : null)) is { } sigma)
            image = SliceStack.Blur(Blur(image, fine * sigma), sigma / Thickness);
        HasFringes = random.Chance(isCracked ? 0.65 : isTextured ? 0.4 : isLarge ? 0.35 : 0.18);
        if (!HasFringes)
            return image;

        // Materials often differ less in how they refract than in how they absorb, so the fringes are strongest beside air.
        Tensor phase = random.Chance(0.6) ? image : tanh(image * 1.5);
        return image + (phase - Blur(phase, fine * random.LogUniform(0.7, 3))) * random.LogUniform(0.5, 6);
    }

    /// <summary>
    /// A straight crack fills a few cells of the view that looks along it, and hardly shows in the others. A network that has
    /// seen too few spreads it along that ray, as a second crack.
    /// </summary>
    private Tensor Cracks()
    {
        Tensor mask = zeros([grid.Rows, grid.Columns], ScalarType.Float32);
        double pixel = 2.0 * fine / Fields.Side;
        for (int cracks = random.Next(2, 8); cracks > 0; cracks--)
        {
            (double x, double y, double degrees) = (random.Uniform(-0.6, 0.6), random.Uniform(-0.6, 0.6), random.Uniform(0, 360));
            (double halfWidth, double wander) = (pixel * random.LogUniform(0.5, 2), random.LogUniform(0.4, 10));
            double taper = random.Chance(0.5) ? 0 : random.NextDouble();
            for (int steps = (int)(random.LogUniform(0.12, 0.7) / (2 * pixel)), step = 0; step < steps; step++)
            {
                new Ellipse(1, 3 * pixel, halfWidth * (1 - taper * step / steps), x, y, degrees)
                    .Paint(mask.AsSpan(), grid.Rows, grid.Columns);
                degrees += random.Uniform(-1, 1) * (random.Chance(0.015) ? 40 : wander);
                (double sin, double cos) = double.SinCosPi(degrees / 180);
                (x, y) = (x + 2 * pixel * cos, y + 2 * pixel * sin);
            }
        }

        return mask;
    }

    /// <summary>
    /// Most real matter has structure that few views cannot resolve. A network that has seen too little of it draws grains and
    /// cracks in its place, above all where the texture crosses zero, which it takes for air.
    /// </summary>
    private Tensor Textured(Tensor image)
    {
        Tensor texture = Fields.Texture(fine * random.LogUniform(0.8, 5));
        Tensor region = random.Chance(0.5) ? sigmoid(Slow() * random.LogUniform(1, 30)) : ones(1);
        double strength = random.Chance(0.5) ? random.LogUniform(0.04, 0.5) : random.Uniform(0.3, 1.2);
        return random.NextDouble() switch
        {
            < 0.35 => image * (1 + texture * region * strength),
            < 0.55 => image * exp(0.7 * strength * texture * region),
            < 0.75 => image * (1 - sigmoid((texture - random.Uniform(0, 1.5)) * random.LogUniform(2, 10)) * region),
            < 0.85 => image + texture * region * strength * (4 * image.abs()).clamp_max(1),
            _ => image + texture * region * (0.7 * strength),
        };
    }

    private Tensor Slow() => Fields.Smooth(Fields.Side * random.Uniform(0.1, 0.5));

    private Tensor Discs(int count, double leastRadius, double mostRadius, Func<double> value) =>
        Fields.Swept(Phantoms.Sum(grid, Enumerable.Range(0, count).Select(_ =>
        {
            double radius = random.LogUniform(leastRadius, mostRadius);
            return new Ellipse(value(), radius, radius, random.Uniform(-0.5, 0.5), random.Uniform(-0.5, 0.5), 0);
        })));
}
