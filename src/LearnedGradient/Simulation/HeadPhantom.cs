using static LearnedGradient.GaussianBlur;
using static LearnedGradient.RandomFields;

namespace LearnedGradient;

/// <summary>
/// A synthetic slice through a head, as density: scalp, skull, brain with folds and ventricles, sinuses and texture.
/// </summary>
internal static class HeadPhantom
{
    private const double Fat = 0.91, Muscle = 1.05, Fluid = 1.008, WhiteMatter = 1.028, GreyMatter = 1.04;

    public static Tensor Draw(ImageGrid grid, Random random) => Tensors.Scoped(() =>
    {
        var fields = new RandomFields(grid, random);
        double mm = fields.Side / 256.0; // The head is drawn as if the field were 256 mm wide.
        double size = random.Uniform(0.85, 1.05);
        double width = size * random.Uniform(0.55, 0.65), height = size * random.Uniform(0.7, 0.8);
        Tensor depth = fields.Depth(0, 0, width, height, random.Uniform(-10, 10), random.Uniform(2, 2.5))
            + fields.Smooth(60 * mm) * (2 * mm);
        Tensor image = Inside(depth) * Muscle;

        double scalp = random.Uniform(4, 9) * mm;
        Tensor skull = depth - scalp, brain = skull - (random.Uniform(5, 8) + fields.Smooth(30 * mm)) * mm;
        Paint(minimum(depth - 1.5 * mm, scalp * 0.7 - depth), Fat);
        Paint(skull, random.Uniform(2.1, 2.7));
        Paint(minimum(skull - 2 * mm, -brain - 1.5 * mm), 1.5 + 0.15 * fields.Smooth(2 * mm));
        Paint(brain, WhiteMatter);

        Tensor folds = fields.Smooth(11 * mm).abs() * (7 * mm), cortex = minimum(brain, 22 * mm - brain);
        Paint(minimum(cortex, 3.5 * mm - folds), GreyMatter);
        Paint(minimum(cortex, 0.7 * mm - folds), Fluid);
        foreach (int side in (int[])[-1, 1])
            Paint(fields.Depth(side * 0.08, 0, random.Uniform(0.03, 0.06), random.Uniform(0.1, 0.25), side * -12), Fluid);

        // Lower slices pass through the face: air cells between thin walls of bone.
        if (random.Chance(0.6))
        {
            Tensor face = minimum(fields.Depth(0, height * 0.7, width * 0.55, random.Uniform(0.15, 0.35), 0), skull);
            Tensor cells = fields.Smooth(random.Uniform(6, 14) * mm).abs() * (6 * mm);
            Paint(face, 1.9);
            Paint(minimum(face - 1.5 * mm, cells - 0.6 * mm), Muscle);
            Paint(minimum(face - 2.5 * mm, cells - 1.6 * mm), 0);
        }

        return Blur(image * (1 + 0.004 * fields.Smooth(Math.Max(1, mm))), Math.Max(0.3, 0.4 * mm));

        void Paint(Tensor inside, Tensor value) => image += Inside(inside) * (value - image);
    });
}
