using LearnedGradient;
using TorchSharp;
using static TorchSharp.torch;

namespace Helsinki;

/// <summary>The challenge's scanner, with hardening and noise as fitted to its teaching scans. Lengths are in mm.</summary>
internal sealed class Scanner(Model model)
{
    private const double SourceToAxis = 410.66, SourceToDetector = 553.74, Step = 0.5;

    // The real cells are half as wide, and the challenge's pixels too.
    private static readonly Detector Cells = new(280, 0.4);
    private static readonly ImageGrid Fine = new(256, 256, Cells.Spacing * SourceToAxis / SourceToDetector);

    private readonly Dictionary<int, (RayTransform Lengths, InverseProblem Problem)> arcs = [];

    public static FixedSetup Setup { get; } = new(new ImageGrid(128, 128, 2 * Fine.PixelSize), 0.0436, Hardening: 0.09);

    /// <summary>A disc on an arc of 30 to 90 degrees; more often a short one, where most is to be gained.</summary>
    public Example Draw(Random random)
    {
        int degrees = 2 * (int)(15 + 31 * Math.Pow(random.NextDouble(), 1.8));
        if (!arcs.TryGetValue(degrees, out (RayTransform Lengths, InverseProblem Problem) arc))
            arcs[degrees] = arc = (new RayTransform(Fan(degrees, Fine)), model.Pose(new Acquisition(Fan(degrees, Setup.Image))));

        Tensor acrylic = new Disc(random).Paint(Fine).unsqueeze(0);
        Tensor truth = nn.functional.avg_pool2d(acrylic, 2, 2) * Setup.Attenuation;
        return new Example(arc.Problem, Setup.Linearize(Measure(arc.Lengths.Apply(acrylic), random)), truth);
    }

    private static FanBeam Fan(int degrees, ImageGrid grid) =>
        new(Angles.Even((int)(degrees / Step) + 1, -degrees / 2.0, Step), Cells, SourceToAxis, SourceToDetector, grid);

    private static Tensor Measure(Tensor lengths, Random random)
    {
        using var generator = new Generator((ulong)random.Next());
        Tensor Normal(params long[] shape) => randn(shape, generator: generator);

        Tensor clean = lengths * (random.Between(0.0428, 0.0445) - random.Between(1.55e-4, 1.9e-4) * lengths);
        Tensor slope = (clean.roll(-1, -1) - clean.roll(1, -1)) / 2;
        Tensor uneven = nn.functional.interpolate(
            Normal(1, 1, 2, random.Next(3, 12)), clean.shape[1..], mode: InterpolationMode.Bicubic, align_corners: true)[0];

        // An axis slightly off, an open beam that is off and uneven, stripes, flicker, and the photons' noise.
        return clean + slope * random.Between(-0.15, 0.15)
            + random.Between(-0.003, 0.012) + uneven * random.Between(0, 0.003) * (1 + clean)
            + Normal(Cells.Count) * random.Between(0, 0.002) + Normal(clean.size(1), 1) * random.Between(0, 0.002)
            + Normal(clean.shape) * exp(clean / 2) * random.Between(0.0025, 0.0045);
    }
}

internal static class RandomExtensions
{
    public static double Between(this Random random, double low, double high) => low + (high - low) * random.NextDouble();

    public static bool Chance(this Random random, double share) => random.NextDouble() < share;
}
